"""How a setting is declared, and the settings of the link."""

from .declaration import (
    Choice,
    NameList,
    Number,
    NumberList,
    Setting,
    SettingError,
    Text,
    Value,
    Values,
    quoted,
    switch,
)

__all__ = [
    "Choice",
    "NameList",
    "Number",
    "NumberList",
    "Setting",
    "SettingError",
    "Text",
    "Value",
    "Values",
    "quoted",
    "switch",
]
