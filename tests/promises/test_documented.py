"""What is public is documented. What is merely documented is not public."""

import inspect

import pytest
from generated import public


def parameters_of(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def lists_its_parameters(function, documented=None):
    """A lone parameter may be named in the text, as ``values``. Several need the section."""
    documented = documented or function
    names = parameters_of(function)
    if len(names) == 1 and f"``{names[0]}``" in (documented.__doc__ or ""):
        return True
    return sorted(public.listed("Parameters", documented)) == sorted(names)


def faults_of(name, thing):
    if not (inspect.isfunction(thing) or public.is_own_class(thing)):
        return
    if not thing.__doc__:
        yield f"{name} has no docstring"
    elif inspect.isfunction(thing) and not lists_its_parameters(thing):
        yield f"{name} does not list its parameters"
    for member, owner, definition in public.members(thing) if inspect.isclass(thing) else ():
        if member == "__init__":
            if not lists_its_parameters(definition, owner):
                yield f"{name} does not list its constructor's parameters"
        elif definition and not definition.__doc__:
            yield f"{name}.{member} has no docstring"
        elif not any(hasattr(base, member) for base in owner.__bases__):  # else the base lists them
            yield from faults_of(f"{name}.{member}", definition)


@pytest.mark.parametrize("package", public.packages(), ids=lambda package: package.__name__)
def test_public_functions_and_classes_list_their_parameters(package):
    exports = public.exports(package).items()
    assert [fault for name, thing in exports for fault in faults_of(name, thing)] == []


def test_a_missing_parameter_is_noticed():
    def scale(values, factor):
        """Multiply.

        Parameters
        ----------
        values
            The numbers.
        """

    assert list(faults_of("scale", scale)) == ["scale does not list its parameters"]


class Marked:
    __public__ = "size promised"

    size: int
    capacity: int

    def promised(self):
        """This method is marked."""

    def explained(self):
        """This one is only documented."""


def test_only_marked_members_are_public():
    assert [member.name for member in public.members(Marked)] == ["size", "promised"]


def test_a_marker_cannot_vouch_for_a_member_that_is_gone():
    class Emptied:
        __public__ = "gone"

    with pytest.raises(SystemExit, match='__public__ names "gone"'):
        list(public.members(Emptied))
