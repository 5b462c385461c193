"""What all the subcommands have in common."""

import re

import pytest

pytestmark = pytest.mark.light


def test_version(episweep):
    assert re.fullmatch(r"episweep \d+\.\d+\.\d+\n", episweep("--version").stdout)


def test_the_help_of_every_command_has_an_example(episweep):
    listing = episweep("--help").stdout.split("Subcommands:")[1].split("\n\n")[0]
    commands = re.findall(r"^  (\w+)", listing, re.MULTILINE)
    assert "run" in commands
    for command in commands:
        assert f"episweep {command} " in episweep(command, "--help").stdout.split("Example:")[1]


def test_a_full_standard_output_is_a_failure(episweep):
    with open("/dev/full", "w") as full:
        assert "cannot write" in episweep("--help", stdout=full, status=1).stderr
