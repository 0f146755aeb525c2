"""Satisfiability and synthesis modulo oracles.

    import smto

    @smto.oracle
    def digits(n: int) -> int:
        return len(str(n))

    smto.ask("(declare-const n Int) (assert (= (digits (* n n)) size)) (check-sat)", size=3).model.n

In a cell of the smto kernel, `ask`, `add` and `oracle` drive that kernel. Anywhere else they drive one `Session`.
"""

# Every start of the kernel and of the command passes through here, so names are loaded when they are first used.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from .answer import Answer, Error
    from .default import add, ask, oracle
    from .magic import load_ipython_extension
    from .session import Session
    from .structures import Array, BitVec, Complement, Record
else:
    _HOMES = {
        "answer": ["Answer", "Error"],
        "default": ["add", "ask", "oracle"],
        "magic": ["load_ipython_extension"],
        "session": ["Session"],
        "structures": ["Array", "BitVec", "Complement", "Record"],
    }

    def __getattr__(name):
        from importlib import import_module

        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__


__all__ = [
    "Answer",
    "Array",
    "BitVec",
    "Complement",
    "Error",
    "Record",
    "Session",
    "add",
    "ask",
    "load_ipython_extension",
    "oracle",
]
