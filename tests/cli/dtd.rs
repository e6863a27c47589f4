//! `sgmlkit dtd`.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{sgmlkit, text};

const MODULE: &str = "PUBLIC \"-//SGML Open//DTD Exchange Table Model 19960430//EN\"";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let layer = |value: &str| format!("<!ENTITY % tbl.row.mdl '{value}'>\n<!ENTITY % m {MODULE}>%m;");
    let table = |row: &str| {
        format!(
            "<!DOCTYPE table {MODULE} [<!ENTITY part SYSTEM 'part.sgml'>]>\n<table><tgroup cols=2><tbody><row>{row}</table>"
        )
    };
    let files = [
        ("narrow.dtd", layer("entry")),
        ("wide.dtd", layer("entry*")),
        ("ambiguous.dtd", layer("entry*, entry")),
        ("docs/one.sgml", table("&part;")),
        ("docs/part.sgml", "<entry>Bolt".into()),
        ("docs/two.SGM", table("&part;\n<entry>M8")),
        ("docs/other.sgml", "<!DOCTYPE memo SYSTEM 'memo.dtd'><memo>".into()),
    ];
    fs::create_dir(folder.path().join("docs")).unwrap();
    files.iter().for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    folder
}

/// The exit status, standard output and standard error.
fn run(folder: &TempDir, arguments: &str) -> (i32, String, String) {
    let output = sgmlkit().current_dir(folder).arg("dtd").args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), text(&output.stdout), text(&output.stderr))
}

fn report(folder: &TempDir, arguments: &str) -> Value {
    serde_json::from_str(&run(folder, &format!("{arguments} --to json")).1).unwrap()
}

#[test]
fn any_verdict_is_a_success_unless_another_is_required() {
    let folder = folder();
    let status = |arguments: &str| run(&folder, &format!("diff exchange {arguments}")).0;
    assert_eq!(["wide.dtd", "narrow.dtd --require subset", "exchange --require subset"].map(status), [0; 3]);
    assert_eq!(
        ["wide.dtd --require subset", "narrow.dtd --require equal", "narrow.dtd --require superset"]
            .map(status),
        [1; 3]
    );
    assert_eq!(
        ["narrow.dtd --limit comparison-states=1", "ambiguous.dtd --require equal"].map(status),
        [0; 2]
    );
    assert_eq!(status("wide.dtd --limit comparison-states=1 --require subset"), 1);
    assert_eq!(
        ["missing.dtd", "narrow.dtd --root tabel", "docs/part.sgml", "narrow.dtd --dtd cals"].map(status),
        [2; 4]
    );
}

#[test]
fn an_override_goes_to_the_customization_alone() {
    let diff = report(&folder(), "diff exchange --param tbl.row.mdl=entry");
    assert_eq!(
        (&diff["verdict"], &diff["root"], &diff["only_custom"]),
        (&json!("subset"), &json!("TABLE"), &Value::Null)
    );
    assert_eq!(
        diff["only_base"],
        "<table><tgroup cols=\"1\"><tbody><row><entry></entry><entry></entry></row></tbody></tgroup></table>"
    );
    let change = &diff["changes"][0];
    assert_eq!([&change["element"], &change["base"], &change["custom"]], ["ROW", "(ENTRY+)", "(ENTRY)"]);
    assert_eq!(
        report(&folder(), "diff exchange narrow.dtd --base-param tbl.row.mdl=entry")["verdict"],
        "equal"
    );
}

#[test]
fn a_misspelt_override_is_reported_once() {
    let folder = folder();
    assert_eq!(
        run(&folder, "diff exchange --param tbl.rwo.mdl=entry")
            .2
            .matches("Did you mean tbl.row.mdl?")
            .count(),
        1
    );
    let checked = sgmlkit()
        .args(["check", "--dtd", "exchange", "--param", "tbl.rwo.mdl=entry", "-"])
        .write_stdin("<table><tgroup cols=1><tbody><row><entry></table>")
        .assert()
        .success();
    assert_eq!(text(&checked.get_output().stderr).matches("unknown-override").count(), 1);
}

#[test]
fn show_and_params_give_the_declaration_that_won_and_those_that_lost() {
    let folder = folder();
    let shown = report(&folder, "show narrow.dtd row");
    let listed = report(&folder, "params narrow.dtd tbl.row.mdl");
    for entity in [&shown["elements"][0]["origins"][0]["entities"][0], &listed["parameters"][0]] {
        assert_eq!(
            [&entity["name"], &entity["value"], &entity["shadows"][0]["value"]],
            ["tbl.row.mdl", "entry", "entry+"]
        );
        assert_eq!(entity["at"], json!({"file": "narrow.dtd", "line": 1, "column": 1}));
    }
    assert_eq!(
        (&listed["parameters"][0]["elements"], &shown["elements"][0]["parents"]),
        (&json!(["ROW"]), &json!(["TBODY", "THEAD"]))
    );
    assert!(run(&folder, "show narrow.dtd rows").2.contains("did you mean ROW?"));
}

#[test]
fn impact_finds_the_documents_in_a_folder() {
    let (status, stdout, stderr) = run(&folder(), "impact exchange narrow.dtd docs");
    let lines: Vec<String> = stdout.lines().map(|line| line.replace('\\', "/")).collect();
    assert_eq!((status, stderr.as_str(), lines[0].as_str()), (1, "", "docs/two.SGM: stops being valid"));
    assert!(lines[1].starts_with("  docs/two.SGM:3:1: "), "{stdout}");
    assert_eq!(lines.last().unwrap(), "3 documents: 1 broken, 1 unaffected, 1 of another document type");
    assert_eq!(run(&folder(), "impact exchange wide.dtd docs").0, 0);
}

#[test]
fn lint_fails_on_errors_and_on_request() {
    let folder = folder();
    let status = |arguments: &str| run(&folder, &format!("lint {arguments}")).0;
    assert_eq!(
        [
            "narrow.dtd",
            "narrow.dtd --strict",
            "narrow.dtd --strict --skip undeclared-element",
            "ambiguous.dtd"
        ]
        .map(status),
        [0, 1, 0, 1]
    );
}

#[test]
fn no_output_replaces_a_source() {
    let folder = folder();
    for arguments in [
        "flatten narrow.dtd -o narrow.dtd",
        "doc narrow.dtd -o narrow.dtd",
        "impact exchange wide.dtd docs -o docs/part.sgml",
    ] {
        assert_eq!(run(&folder, arguments).0, 2, "{arguments}");
    }
    assert_eq!(run(&folder, "flatten narrow.dtd -o flat.dtd").0, 0);
    assert_eq!(
        run(&folder, "diff narrow.dtd flat.dtd").1,
        "equal: both accept the same documents (root TABLE)\n"
    );
    assert_eq!(run(&folder, "doc flat.dtd -o site/").0, 0);
    assert!(folder.path().join("site/index.html").is_file());
}
