"""`import smto` in a program whose own functions are the oracles."""

import os
import signal
import threading
import time
import unittest
from dataclasses import dataclass

import smto


class Library(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.session = smto.Session()
        cls.addClassCleanup(cls.session.close)

    def setUp(self):
        self.session.add("(reset)")

    def test_a_sweep_asks_a_closure_nothing_twice(self):
        calls = []

        @self.session.oracle
        def prime(n: int) -> bool:
            calls.append(n)
            return n > 1 and all(n % d for d in range(2, n))

        self.session.add("(declare-const p Int) (assert (prime p))")
        query = "(assert (< low p (+ low 4))) (check-sat)"
        answers = [self.session.ask(query, low=low) for low in range(100)]
        self.assertEqual(len(calls), len(set(calls)))
        for low, answer in enumerate(answers):
            primes = [n for n in range(low + 1, low + 4) if prime(n)]
            self.assertEqual(answer.verdict, "sat" if primes else "unsat")
            self.assertTrue(answer.model.p in primes if answer else answer.model is None)

    def test_a_change_to_its_data_reaches_the_verdict(self):
        class Shop:
            def __init__(self):
                self.prices = {1: 10, 2: 20}

            def price(self, k: int) -> int:
                return self.prices[k]

        shop = Shop()
        self.session.oracle(shop.price)
        query = "(declare-const k Int) (assert (and (<= 1 k 2) (= (price k) 99))) (check-sat)"
        self.assertEqual([self.session.ask(query).verdict, self.session.ask(query).calls], ["unsat", 0])
        shop.prices[2] = 99
        self.assertEqual(self.session.ask(query).model, {"k": 2})

    def test_a_function_in_sight_needs_no_decorator(self):
        def cube(n):
            return n**3

        self.assertEqual(self.session.ask("(declare-oracle-fun cube (Int) Int) (cube 7)").value, 343)

    def test_records_and_solutions_are_native(self):
        @dataclass
        class Point:
            x: int
            y: int

        @self.session.oracle
        def far(p: Point) -> bool:
            return p.x + p.y > 10

        answer = self.session.ask(
            "(declare-const p Point) (assert (= p q)) (assert (far p)) (check-sat)", q=Point(5, 6)
        )
        self.assertEqual((answer.model.p.x, answer.model["p"].y), (5, 6))
        self.assertEqual(self.session.ask("(bvadd b #x01)", b=smto.BitVec[8](255)).value, 0)
        answer = self.session.ask(
            "(synth-fun f ((n Int)) Int) (declare-var n Int) (constraint (= (f n) (+ n k))) (check-synth)", k=2
        )
        self.assertEqual((answer.verdict, answer.solution.f(40)), ("solved", 42))
        self.assertIn("solved", answer._repr_html_())

    def test_errors_say_where_and_leave_the_session_whole(self):
        @self.session.oracle
        def share(n: int) -> int:
            return 100 // n

        with self.assertRaisesRegex(smto.Error, r"(?s)\(share 0\) threw ZeroDivisionError.*100 // n"):
            self.session.ask("(share 0)")
        with self.assertRaisesRegex(smto.Error, "line 2, column 9"):
            self.session.add("(declare-const x Int)\n(assert y)")
        with self.assertRaisesRegex(smto.Error, "The value of x is .*no sort"):
            self.session.ask("x", x=object())
        self.assertEqual(self.session.ask("(declare-const x Bool) (share 4)").value, 25)

    @unittest.skipIf(os.name == "nt", "it sends signals")
    def test_ctrl_c_and_a_crash_lose_nothing(self):
        @self.session.oracle
        def slow(n: int) -> int:
            if n == 2:
                threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
                time.sleep(60)
            return n

        slow.version = 1
        self.session.add("(declare-const x Int) (assert (= x (slow 1)))")
        self.assertEqual(self.session.ask("(check-sat)").calls, 1)
        with self.assertRaises(KeyboardInterrupt):
            self.session.ask("(slow 2)")
        self.assertEqual(self.session.ask("(check-sat)").calls, 0)
        self.session._solver._process.kill()
        self.session._solver._process.wait()
        answer = self.session.ask("(check-sat)")
        self.assertEqual((answer.model.x, answer.calls), (1, 0))
