"""Seeded programs over integers, written in the part of GLSL that is also C."""

import random

VARIABLES = ["a", "b", "shared_one"]
FUNCTIONS = 3


class Writer:
    """`names` are what an expression may read, and `jumps` the ways out that the place allows."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.counters = 0
        self.callable = 0

    def pick(self, *choices):
        """Only the chosen function is called, so that the recursion ends."""
        chosen = self.random.choice(choices)
        return chosen() if callable(chosen) else chosen

    def number(self, names, depth=2):
        if depth == 0:
            return self.pick(*names, "three", "1", "6")

        def part():
            return self.number(names, self.random.randrange(depth))

        return self.pick(
            part,
            lambda: f"({part()} {self.pick(*'+-*^&|')} {part()})",
            lambda: f"({part()} + {part()})",
            lambda: f"table[{part()} & 3]",
            lambda: f"({self.condition(names)} ? {part()} : {part()})",
        )

    def condition(self, names):
        def comparison():
            return f"({self.number(names, 0)} & 7) {self.pick('<', '>', '==', '!=')} {self.random.randrange(8)}"

        return self.pick(comparison, comparison, lambda: f"{comparison()} {self.pick('&&', '||')} {comparison()}")

    def loop(self, names, depth):
        self.counters += 1
        i = f"i{self.counters}"
        rounds = self.pick("2", "three", "(three - 3)", "(x & 3)", "(a & 3)", "40" if depth == 1 else "1")
        body = self.block([*names, i], depth - 1, ["break;", "continue;"])
        return self.pick(
            f"for (int {i} = 0; {i} < {rounds}; {i}++) {body}",
            f"{{ int {i} = 0; do {body} while (++{i} < {rounds}); }}",
            f"{{ int {i} = 0; while (true) {{ if ({i}++ >= {rounds}) break; {body} }} }}",
        )

    def switch(self, names, depth, jumps):
        labels = self.random.sample(["case 0", "case 1", "case 2", "default"], 3)
        cases = [f"{label}: {self.block(names, depth - 1, jumps)} {self.pick('break;', '')}" for label in labels]
        return f"switch ({self.number(names, 1)} & 3) {{ {' '.join(cases)} }}"

    def simple_statement(self, names, jumps):
        target = self.pick(*VARIABLES)
        callee = self.pick(*range(self.callable)) if self.callable else None
        return self.pick(
            f"{target} {self.pick('=', '+=', '^=')} {self.number(names)};",
            f"{target} = {self.number(names, 0)};",
            f"table[{self.number(names, 1)} & 3] = {self.number(names)};",
            "{ int old = a; a = b; b = old; }",
            f"if ({self.condition(names)}) {self.pick('return a;', *jumps)}",
            f"{{ int got = {'b++' if callee is None else f'f{callee}(a, y)'}; {target} ^= got; }}",
        )

    def statement(self, names, depth, jumps):
        if depth == 0 or self.random.random() < 0.5:
            return self.simple_statement(names, jumps)

        def branch():
            return self.block(names, depth - 1, jumps)

        return self.pick(
            lambda: f"if ({self.condition(names)}) {branch()} else {branch()}",
            lambda: self.loop(names, depth),
            lambda: self.loop(names, depth),
            lambda: self.switch(names, depth, jumps),
        )

    def block(self, names, depth, jumps):
        return "{ " + " ".join(self.statement(names, depth, jumps) for _ in range(self.pick(1, 1, 2, 3))) + " }"

    def function(self, number):
        self.callable = number
        return f"""int f{number}(int x, int y) {{
            int a = x, b = {self.pick("y", "2")}, table[4];
            for (int i = 0; i < 4; i++) table[i] = i;
            {self.block([*VARIABLES, "x", "y"], 3, [])}
            return a * 31 + b * 17 + table[0] + table[1] * 3 + table[2] * 5 + table[3] * 7;
        }}"""


def write_program(seed):
    """It defines `int result(int x, int y)`, of 24 bits, and needs an `int three`."""
    writer = Writer(seed)
    functions = "\n".join(writer.function(number) for number in range(FUNCTIONS))
    return f"""int shared_one;
        {functions}
        int result(int x, int y) {{
            shared_one = 1;
            int sum = f{FUNCTIONS - 1}(x, y);
            return (sum * 13 + shared_one) & 0xffffff;
        }}"""
