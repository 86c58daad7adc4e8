import ast
import pickle
from pathlib import Path

import centrilab
from centrilab.errors import InputError
from centrilab.problems.error_codes import ErrorCode


def codes_written_as_text():
    for path in Path(centrilab.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Call):
                continue
            called = ast.unparse(node.func)
            if called == "InputError":
                arguments = node.args[1:2]
            elif called.endswith(("log.error", "account.error")):
                arguments = node.args[:1]
            else:
                continue
            yield from (argument.value for argument in arguments if isinstance(argument, ast.Constant))


def test_every_error_code_is_in_the_catalogue():
    assert {*codes_written_as_text(), InputError("").code} <= set(ErrorCode)


def test_a_refusal_is_its_code_and_has_a_meaning():
    for refusal in ErrorCode:
        assert refusal == refusal.name.lower()
        assert refusal.meaning.endswith(".")
        assert pickle.loads(pickle.dumps(refusal)) is refusal


def test_an_error_keeps_its_code_as_plain_text():
    assert InputError("No.", "my_own").code == "my_own"
    assert repr(InputError("No.", ErrorCode.CUT_OFF).code) == "'cut_off'"
