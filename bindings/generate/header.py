"""Reads include/paralift.h, and tells from its rules what each parameter is for.

Beyond the rules at the top of the header, this relies on one habit: the length of an array is the
next `size_t` parameter, plus one if the array's name ends in `_starts`.
"""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

SCALARS = ("bool", "double", "int32_t", "int64_t", "size_t", "uint32_t", "uint64_t")


class Kind(Enum):
    SCALAR = auto()
    CHOICE = auto()
    TEXT = auto()
    HANDLE = auto()
    ARRAY = auto()
    LENGTH = auto()
    CALLBACK = auto()
    USER_DATA = auto()


@dataclass
class Parameter:
    name: str
    kind: Kind
    is_output: bool
    # The C type under all pointers, without `paralift_`.
    base: str
    # For an array, the parameter with its length.
    length: str = ""
    # For a length, its arrays.
    arrays: list["Parameter"] = field(default_factory=list)

    @property
    def has_extra_entry(self) -> bool:
        return self.name.endswith("_starts")


@dataclass
class Function:
    """A function that may fail. Its name lacks `paralift_`, and its parameters lack `error`."""

    name: str
    parameters: list[Parameter]

    def visible(self, *, outputs: bool) -> list[Parameter]:
        return [p for p in self.parameters if p.is_output == outputs and p.kind != Kind.LENGTH]


class Header:
    def __init__(self, text: str) -> None:
        text = re.sub(r"/\*.*?\*/|//[^\n]*", "", text, flags=re.DOTALL)
        self.handles: list[str] = re.findall(r"typedef struct paralift_(\w+) ", text)
        self.freed: list[str] = re.findall(r"void paralift_(\w+)_free\(", text)
        integers = re.findall(r"typedef int32_t paralift_(\w+);", text)
        self.choices = {name: _constants(name, text) for name in integers}
        declarations = re.findall(r"paralift_status\s+paralift_(\w+)\(([^)]*)\);", text)
        self.functions = [
            Function(name, self._parameters(parameters))
            for name, parameters in declarations
            if name != "error_status"
        ]

    def _parameters(self, text: str) -> list[Parameter]:
        *parameters, error = (self._parameter(part) for part in text.split(","))
        if (error.base, error.is_output) != ("error", True):
            raise ValueError(f"the last parameter is no error: {text}")
        waiting: list[Parameter] = []
        for parameter in parameters:
            if parameter.kind == Kind.ARRAY:
                waiting.append(parameter)
            elif waiting and parameter.base == "size_t":
                for array in waiting:
                    array.length = parameter.name
                parameter.kind, parameter.arrays, waiting = Kind.LENGTH, waiting, []
        if waiting:
            raise ValueError(f"an array has no length: {text}")
        return parameters

    def _parameter(self, text: str) -> Parameter:
        words = re.findall(r"\w+", text)
        base, name = (word for word in words if word not in ("const", "struct"))
        base = base.removeprefix("paralift_")
        kind, is_output = self._role(base, text.count("*"), "const" in words)
        is_codes = kind == Kind.ARRAY and base in self.choices
        return Parameter(name, kind, is_output, "int32_t" if is_codes else base)

    def _role(self, base: str, stars: int, is_const: bool) -> tuple[Kind, bool]:
        match base, stars, is_const:
            case _, 1 | 2, _ if base in self.handles:
                return Kind.HANDLE, stars == 2
            case _, 0 | 1, False if base in self.choices:
                return Kind.CHOICE, stars == 1
            case _, 2, False if base in self.choices:
                return Kind.ARRAY, True
            case _, 0 | 1, False if base in SCALARS:
                return Kind.SCALAR, stars == 1
            case (_, 1, True) | (_, 2, False) if base in SCALARS:
                return Kind.ARRAY, not is_const
            case ("char", 1, True) | ("char", 2, False):
                return Kind.TEXT, not is_const
            case ("char", 2, True) | ("char", 3, False) | ("void", 1, True) | ("void", 2, False):
                return Kind.ARRAY, not is_const
            case "progress_callback", 0, False:
                return Kind.CALLBACK, False
            case "void", 1, False:
                return Kind.USER_DATA, False
        raise ValueError(f"no rule for {base}{'*' * stars}")


def _constants(choice: str, text: str) -> dict[int, str]:
    prefix = "ERROR" if choice == "status" else choice.upper()
    found = re.findall(rf"#define PARALIFT_{prefix}_(\w+) (\d+)", text)
    return {int(value): name.lower() for name, value in found}
