"""The public Python surface is as stored: programs written against a release keep working."""

import inspect
import subprocess
import sys
from importlib import import_module

import pytest

from tests.storage import assert_as_stored

PACKAGES = ["", ".logic", ".rewrite", ".textbook", ".strategy", ".render", ".batch"]


def parameters(function):
    """The signature without annotations, which may be refined."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return ""
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(inspect.Signature(bare))


def describe(name, thing):
    is_ours = getattr(thing, "__module__", "").startswith("prenex")
    yield name + (parameters(thing) if is_ours and callable(thing) else "")
    if is_ours and inspect.isclass(thing):
        for member in sorted({*vars(thing), *inspect.get_annotations(thing)}):
            if not member.startswith("_"):
                value = getattr(thing, member, None)
                yield f"{name}.{member}" + (parameters(value) if inspect.isroutine(value) else "")


@pytest.mark.parametrize("package", ["prenex" + suffix for suffix in PACKAGES])
def test_the_public_names_and_their_parameters_are_as_stored(package):
    module = import_module(package)
    lines = [line for name in module.__all__ for line in describe(name, getattr(module, name))]
    assert_as_stored(f"api.{package}", "\n".join(lines) + "\n")


def test_a_package_is_an_attribute_before_anything_has_imported_it():
    program = "import prenex as px; print(px.rewrite.nnf(px.parse('!!p')))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "p\n"
