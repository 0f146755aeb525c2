"""nbgrader reads this file when it is run in this folder."""

c = get_config()  # type: ignore[name-defined]  # noqa: F821

c.CourseDirectory.course_id = "smto"

# What students get in place of a solution, in commands and in %%python cells alike. The kernel reads it as a blank.
c.ClearSolutions.code_stub = {"smtlib": "???"}

# Seconds for one cell. A query that runs for longer is interrupted, and its check earns nothing.
c.Execute.timeout = 120
