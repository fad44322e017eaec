"""The released exit codes: 0 with a result, 2 for bad input or usage, 1 if something could not be written."""

from __future__ import annotations

import json
import signal
import subprocess
import time
import unittest
from pathlib import Path

from command_line import BRIEF, CLI, CommandLineCase

BAD_USAGE = [
    "", "no-such-command", "--no-such-flag", "discover", "discover rig.csv --no-such-flag", "discover rig.csv --time",
    "discover rig.csv --time soon", "discover rig.csv --time -1", "discover rig.csv --threads -1",
    "discover rig.csv --seed 1.5", "discover rig.csv --max-evaluations many", "discover rig.csv --hold-out 0.9",
    "discover rig.csv --engine no-such-engine", "discover rig.csv --functions nosuchfunction",
    "discover rig.csv --template 'x +'", "discover rig.csv --delimiter several", "discover rig.csv --decimal x",
    "discover rig.csv --var x=0:1", "discover rig.csv --expr x --var x=0:1", "discover rig.csv --save -",
    "discover decay.csv --error-bars sigma --weights sigma", "discover decay.csv --error-bars sigma --no-error-bars",
    "fit decay.csv", "fit --form a*t", "fit decay.csv --form a*t --start a", "predict searched.blockfit",
    "export searched.blockfit", "export searched.blockfit --format no-such-format",
    "export searched.blockfit --format text --digits 99", "merge searched.blockfit", "merge --save new.blockfit",
]
BAD_INPUT = [
    "discover absent.csv", "discover empty.csv", "discover -", "discover rig.csv --target absent",
    "discover rig.csv --input absent", "discover rig.csv --ignore absent", "discover rig.csv --encoding absent",
    "discover --example absent", "examples absent", "discover --expr 'x +' --var x=0:1",
    "discover --expr x*y --var x=0:1", "fit decay.csv --form 'a*(t'", "fit absent.csv --form a*t",
    "predict absent.blockfit new_rows.csv", "predict searched.blockfit decay.csv",
    "predict searched.blockfit new_rows.csv --model 999", "export cut.blockfit --format text",
    "export rig.csv --format text", "merge searched.blockfit weighted.blockfit --save new.blockfit",
    "merge absent.blockfit --save new.blockfit", "fit decay.csv --form a*t --save decay.csv",
]
WRITERS = [
    f"discover rig.csv {BRIEF} --save", "fit decay.csv --form a*t --save", "merge searched.blockfit --save",
    "export searched.blockfit --format python -o", "predict searched.blockfit new_rows.csv -o",
]


def handles(process: subprocess.Popen, number: int) -> bool:
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines())
    # Signals are caught from the start, to clear up files. A thread for stopping comes with the search.
    return bool(int(status["SigCgt"], 16) >> (number - 1) & 1) and int(status["Threads"]) > 1


class ExitCodes(CommandLineCase):
    def setUp(self) -> None:
        super().setUp()
        self.write("empty.csv", "")
        (self.folder / "cut.blockfit").write_bytes((self.folder / "searched.blockfit").read_bytes()[:500])

    def check(self, commands: list[str], code: int) -> None:
        for command in commands:
            with self.subTest(command):
                self.assertEqual(self.cli(command, code), "")

    def test_bad_usage(self) -> None:
        self.check(BAD_USAGE, 2)

    def test_bad_input(self) -> None:
        self.check(BAD_INPUT, 2)

    def test_a_missing_folder_is_bad_usage(self) -> None:
        self.check([f"{command} absent/new" for command in WRITERS], 2)

    def test_a_write_that_fails(self) -> None:
        no_room = ["sh", "-c", 'ulimit -f 0 && exec "$@"', "sh", CLI]
        for command in WRITERS:
            with self.subTest(command):
                self.run_program([*no_room, *command.split(), "new"], 1)

    def test_a_merge_outlives_lost_searches(self) -> None:
        self.assertTrue(self.json("merge absent.blockfit cut.blockfit searched.blockfit --save new.blockfit")["front"])

    @unittest.skipUnless(Path("/proc/self/status").exists(), "needs /proc to see that the search has begun")
    def test_a_signal_leaves_a_result(self) -> None:
        self.write("rough.csv", "a,b,y\n" + "".join(f"{i % 47},{i % 53},{i % 47 * (i % 53) % 19 + i % 47}\n"
                                                    for i in range(2000)))
        command = [CLI, "discover", "rough.csv", "--time=500", "--threads=1", "--json", "--save=new.blockfit"]
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            previous = signal.signal(number, signal.SIG_DFL)  # one that we ignore, as under nohup, is inherited
            self.addCleanup(signal.signal, number, previous)
            search = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE)
            with self.subTest(number.name), search:
                while search.poll() is None and not handles(search, number):
                    time.sleep(0.01)
                search.send_signal(number)
                printed = search.communicate()[0]
                self.assertEqual(search.returncode, 0)
                self.assertEqual(json.loads(printed)["stop_reason"], "stopped")
                self.assertEqual(self.exported("new.blockfit")["front"], json.loads(printed)["front"])
