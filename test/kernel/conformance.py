"""Jupyter's own tests for kernels. jupyter.test.ts runs them."""

import unittest

import jupyter_kernel_test


class SmtoKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "smto"
    language_name = "smtlib"
    file_extension = ".smt2"

    code_hello_world = '(echo "hello, world")'
    code_stderr = '%%js\nconsole.error("oops");'
    code_generate_error = "(assert 1)"
    code_execute_result = ({"code": "(+ 1 2 3)", "result": "6"}, {"code": "(bvnot #x0f)", "result": "#xf0 (240)"})
    code_display_data = ({"code": "(check-sat)", "mime": "text/html"},)
    code_inspect_sample = "bvadd"
    code_history_pattern = "(+ 1 2*"
    supported_history_operations = ("tail", "range", "search")
    completion_samples = ({"text": "(check-sat-a", "matches": {"check-sat-assuming"}},)
    complete_code_samples = ("(check-sat)", "1", "%help")
    incomplete_code_samples = ("(assert (and true", '(echo "a')
    invalid_code_samples = ("(check-sat))",)


class SmtoWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "smto"
    support_iopub_welcome = True


if __name__ == "__main__":
    unittest.main()
