"""Tries an installed wheel as a user would. .ci/wheel runs this in a new environment, in an empty folder."""

import json
import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import nbformat

BIN = Path(sys.executable).parent
SHARE = Path(sys.prefix, "share", "jupyter")
SQUARE_ROOT = "(declare-const x Int) (assert (and (> x 0) (= (* x x) 49))) (check-sat) (get-value (x))"
SCRIPT = """
import smto

@smto.oracle
def digits(n: int) -> int:
    return len(str(n))

query = "(declare-const n Int) (assert (and (< 0 n 11) (= (digits (* n n)) size))) (check-sat)"
print(smto.ask(query, size=3).model.n, smto.ask(query, size=4).verdict)
"""


def run(program, *args, stdin=None, status=0, **variables):
    done = subprocess.run(
        [BIN / program, *args], input=stdin, env=os.environ | variables, capture_output=True, text=True, check=False
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def write(name, kernel, *sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    language = "smtlib" if kernel == "smto" else "python"
    metadata = {"kernelspec": {"name": kernel, "display_name": kernel, "language": language}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), name)
    return name


def texts_in(name):
    """What each code cell shows."""
    cells = [cell for cell in nbformat.read(name, 4).cells if cell.cell_type == "code"]
    return ["".join(out.get("text") or out.data["text/plain"] for out in cell.outputs).strip() for cell in cells]


def execute(name, **variables):
    run("jupyter", "execute", "--inplace", name, **variables)
    return texts_in(name)


class Wheel(unittest.TestCase):
    def test_there_is_no_node_on_path(self):
        self.assertIsNone(shutil.which("node"))
        self.assertFalse((BIN / "node").exists())

    def test_solve_with_either_z3(self):
        for variables in ({}, {"SMTO_Z3": ""}):
            self.assertEqual(run("smto", "solve", "-", stdin=SQUARE_ROOT, **variables).split(), ["sat", "((x", "7))"])

    def test_exit_status_is_passed_on(self):
        run("smto", "solve", "-", stdin="(assert y)", status=1)
        run("smto", "solve", status=2)

    def test_tour(self):
        run("smto", "tutorials", "tutorials")
        tour = nbformat.read("tutorials/01-tour.ipynb", 4)
        for cell in tour.cells:
            cell.get("outputs", []).clear()
        nbformat.write(tour, "tutorials/01-tour.ipynb")
        lines = "\n".join(execute("tutorials/01-tour.ipynb")).splitlines()
        self.assertLessEqual({"sat", "unsat", "solved"}, set(lines))

    def test_script(self):
        Path("script.py").write_text(SCRIPT)
        self.assertEqual(run("python", "script.py"), "10 unsat\n")

    def test_magic_in_ipykernel(self):
        query = (
            "%%smto\n(declare-oracle-fun cube (Int) Int) (declare-const x Int) (assert (= (cube x) 343)) (check-sat)"
        )
        shown = execute(write("magic.ipynb", "python3", "%load_ext smto", "def cube(n):\n    return n**3", query))
        self.assertRegex(shown[-1], r"(?s)^sat\n.*\nx = 7 ")

    def test_papermill(self):
        notebook = nbformat.read(write("in.ipynb", "smto", "(define-const n Int 5)", "(* n n)"), 4)
        notebook.cells[0].metadata.tags = ["parameters"]
        nbformat.write(notebook, "in.ipynb")
        run("papermill", "in.ipynb", "out.ipynb", "-p", "n", "10")
        self.assertEqual(texts_in("out.ipynb")[-1], "100")

    def test_kernel_uses_this_environment(self):
        Path("shadowed").mkdir()
        Path("shadowed/json.py").write_text("raise ImportError('a file of the user')")
        cell = "%%js\nconsole.log(process.env.SMTO_Z3)"
        self.assertEqual(execute(write("shadowed/z3.ipynb", "smto", cell)), [str(BIN / "z3")])
        cell = "%%python\nimport sys\nprint(sys.prefix)"
        self.assertEqual(execute(write("python.ipynb", "smto", cell)), [sys.prefix])

    def test_user_may_name_another_python(self):
        base = os.path.realpath(sys.executable)
        notebook = write("other.ipynb", "smto", "%%python\nimport sys\nprint(sys.prefix)")
        self.assertEqual(execute(notebook, SMTO_PYTHON=base), [sys.base_prefix])

    def test_pruned_packages_still_load(self):
        imports = 'import { gcd } from "mathjs"; import jpeg from "jpeg-js"; import { Matrix } from "ml-matrix";'
        notebook = write(
            "packages.ipynb",
            "smto",
            f"%%ts\n{imports}\nconst n: number = gcd(12, 18);\nconsole.log(n, typeof jpeg.decode, Matrix.eye(2).size);",
            "%%math\ntop(x) = max(eigs([[x, 1], [0, 2]]).values)",
            "(declare-oracle-fun top (Int) Int) (top 5)",
        )
        run("smto", "run", notebook)
        typescript, _, math = texts_in(notebook)
        self.assertEqual((typescript, math.split()[0]), ("6 function 4", "5"))

    def test_extension_is_registered(self):
        folder = SHARE / "labextensions" / "smto-kernel"
        entry = json.loads((folder / "package.json").read_text())["jupyterlab"]["_build"]["load"]
        self.assertIn("smto-kernel:cells", (folder / entry).read_text())

    def test_doctor_finds_the_kernel(self):
        self.assertIn(f"ok       The kernelspec is {SHARE}", run("smto", "doctor"))

    def test_install_serves_a_jupyter_elsewhere(self):
        run("smto", "install", "--prefix", "elsewhere")
        argv = json.loads(Path("elsewhere/share/jupyter/kernels/smto/kernel.json").read_text())["argv"]
        self.assertEqual(Path(argv[0]).parent, BIN)


if __name__ == "__main__":
    unittest.main()
