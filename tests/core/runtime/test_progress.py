from cams_core.runtime.progress import progress_bar


def test_a_log_gets_whole_lines_and_no_cursor_movements(capsys):
    at_once = {"delay": 0, "mininterval": 0, "bar_format": "{desc} {n}"}
    with (
        progress_bar("run", 1, True, **at_once),
        progress_bar("judging", 2, True, **at_once) as bar,
    ):
        bar.update()
    assert capsys.readouterr().err == "run 0\njudging 0\njudging 1\n"
