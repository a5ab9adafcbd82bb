import json
import logging

from pickweb.logs import JsonLines, for_run


def test_a_traceback_stays_within_its_line_of_json(caplog):
    caplog.handler.setFormatter(JsonLines())
    with for_run(7):
        try:
            raise KeyError("é")
        except KeyError:
            logging.getLogger("lines.example").exception("Two\n%s", "lines")
    [line] = map(json.loads, caplog.text.splitlines())
    assert (line["level"], line["message"], line["run"]) == ("ERROR", "Two\nlines", 7)
    assert line["time"].endswith("+00:00")
    assert line["exception"].endswith("KeyError: 'é'")
