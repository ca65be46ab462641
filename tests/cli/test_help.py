from typer.main import get_command

from chainsim.cli import app


def test_the_list_of_commands_cuts_no_description_at_80_columns(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    listed = cli("--help").out.split("Commands:\n")[1].splitlines()
    commands = get_command(app).commands
    assert dict(line.split(maxsplit=1) for line in listed) == {
        name: command.help.splitlines()[0] for name, command in commands.items()
    }
