"""`%%smto` in the real ipykernel."""

import unittest

from jupyter_client.manager import start_new_kernel


class Magic(unittest.TestCase):
    def setUp(self):
        manager, self.client = start_new_kernel(kernel_name="python3")
        self.addCleanup(manager.shutdown_kernel, now=True)
        self.addCleanup(self.client.stop_channels)

    def run_cell(self, code, cell, **metadata):
        content = {"code": code, "silent": False, "store_history": True, "stop_on_error": False}
        request = self.client.session.msg("execute_request", content, metadata={"cellId": cell, **metadata})
        self.client.shell_channel.send(request)
        shown, self.kinds = [], []
        while True:
            message = self.client.get_iopub_msg(timeout=100)
            body = message["content"]
            if message["parent_header"].get("msg_id") != request["header"]["msg_id"]:
                continue
            if body.get("execution_state") == "idle":
                return "\n".join(shown)
            self.kinds.append(message["msg_type"])
            shown += [body.get("text", ""), body.get("data", {}).get("text/plain", ""), *body.get("traceback", [])]

    def test_a_notebook(self):
        run = self.run_cell
        run("%load_ext smto\nimport smto, time\nprices = {1: 10, 2: 20}\ndef price(k): return prices[k]", "code")
        query = "%%smto\n(declare-oracle-fun price (Int) Int) (declare-const k Int) (assert (<= 1 k 2))\n"
        query += "(check-sat-assuming ((= (price k) 99)))"
        self.assertRegex(run(query, "q"), r"(?m)^unsat")
        self.assertIn("0 new oracle calls", run(query, "q"))
        run("pass", "other")
        self.assertIn("2 answers of price were asked again, because In[4] ran", run(query, "q"))
        run("prices[2] = 99", "other")
        self.assertRegex(run(query, "q"), r"(?m)^sat")
        self.assertIn("k=2", run("f\"k={smto.ask('').model.k}\"", "other"))

        for limit, verdict in [(0, "'unsat'"), (2, "'sat'")]:
            self.assertIn(
                verdict, run(f"smto.add('(assert (< k a))', a={limit})\nsmto.ask('(check-sat)').verdict", "add")
            )
        run("%%smto\n(assert false)", "gone")
        self.assertIn("'sat'", run("smto.ask('(check-sat)').verdict", "other", deletedCells=["gone"]))
        self.assertRegex(run("%%smto\n(assert\n nothing)", "bad"), r"In\[\d+\]:3:2: .*nothing")

        run("def slow(n):\n    time.sleep(0.3)\n    return n", "other")
        run("%%smto\n(declare-oracle-fun slow (Int) Int) (check-sat-assuming ((= (slow (+ 1 (slow 1))) 2)))", "slow")
        self.assertIn("update_display_data", self.kinds)
