"""PyPI's cvc5 has no executable, so this is one: SyGuS 2.1 on standard input, and options as NAME=VALUE."""

import sys

import cvc5  # type: ignore[import-untyped]


def main() -> None:
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    for option in ["sygus=true", "incremental=false", "output-language=sygus2", *sys.argv[1:]]:
        solver.setOption(*option.split("=", 1))
    symbols = cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SYGUS_2_1, sys.stdin.read(), "input")
    while not (command := parser.nextCommand()).isNull():
        print(command.invoke(solver, symbols), end="", flush=True)


if __name__ == "__main__":
    main()
