import pytest

KNOWN = ":A owl:disjointWith :B . :p a owl:IrreflexiveProperty . :x a :A, :B . "


@pytest.mark.parametrize("command", [("mine", "--baseline"), ("check",)])
def test_known_contradictions_pass_and_a_new_one_is_shown(run, write, tmp_path, command):
    run("mine", write(KNOWN), "-o", out := tmp_path / "out")
    status, text, _ = run(*command, out, write(KNOWN), "-o", out, "--fail-on", "new")
    assert (status, "Since the baseline: nothing is new or has grown" in text) == (0, True)

    status, text, _ = run(
        *command, out, write(KNOWN + ':loop :p :loop ; rdfs:label "Noose" .'), "-o", out, "--fail-on", "new"
    )
    assert status == 1
    for shown in (text, *((out / file).read_text(encoding="utf-8") for file in ("summary.md", "index.html"))):
        assert "1 new cause" in shown
        assert "Noose" in shown.partition("New cause: from 0 to 1 justification")[2]


def test_routes_to_one_new_conflict_are_shown_once(run, write, tmp_path):
    schema = ":A owl:disjointWith :B . :C rdfs:subClassOf :A, :D . :D rdfs:subClassOf :A . "
    run("mine", write(schema), "-o", out := tmp_path / "out")
    text = run("mine", write(schema + ":x a :B, :C ."), "-o", out, "--baseline", out)[1]
    assert ("2 new causes" in text, text.count("New cause"), "by another route" in text) == (True, 1, True)


def test_failing_on_new_needs_something_to_compare_with(run, write, tmp_path):
    graph, mined, both, queries = write(KNOWN), tmp_path / "mined", tmp_path / "both", tmp_path / "q.rq"
    queries.write_text("ASK { ?s ?p ?o }", encoding="utf-8")
    run("mine", graph, "-o", mined, "--name", "one")
    run("publish", mined, mined, "-o", both)
    for arguments, advice in [
        (["mine"], "--baseline"),
        (["mine", "--baseline", tmp_path / "lost"], "does not exist"),
        (["mine", "--baseline", both], "--name"),
        (["check", both], "--against"),
        (["check", queries], "no counts to compare with"),
    ]:
        status, _, err = run(*arguments, graph, "-o", tmp_path / "out", "--fail-on", "new")
        assert (status, advice in err, (tmp_path / "out").exists()) == (2, True, False)
