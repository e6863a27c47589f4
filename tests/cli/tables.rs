//! `sgmlkit tables` and `sgmlkit check`.

use std::fs;

use pretty_assertions::assert_eq;

use crate::{sgmlkit, text};

const TORQUE: &str = "examples/data/torque.sgml";
const OVERLAP: &str = "examples/data/overlap.sgml";

/// The exit status, the output with LF line ends, and the messages.
fn run(args: &[&str], input: &str) -> (i32, String, String) {
    let output =
        sgmlkit().args(args).args(["--message-format", "short"]).write_stdin(input).output().unwrap();
    (output.status.code().unwrap(), text(&output.stdout).replace('\r', ""), text(&output.stderr))
}

#[test]
fn a_faulty_table_is_written_and_fails() {
    let (status, output, messages) = run(&["tables", OVERLAP, "--to", "csv"], "");
    assert_eq!((status, output.as_str()), (1, "Cylinder head,M10,48\n,M8,24\n"));
    assert!(messages.starts_with("examples/data/overlap.sgml:6:6: error[cell-overlap]"), "{messages}");
}

#[test]
fn tables_are_listed_and_picked_across_files() {
    let list =
        |flags: &[&str]| run(&[&["tables", "--list", "-", TORQUE], flags].concat(), "<table><td>1</table>");
    let (page, torque) = (
        "1\t<stdin>:1\thtml\t1x1\t-\t-\n",
        "2\texamples/data/torque.sgml:5\tcals\t5x4\tTORQUE\tTightening torques\n",
    );
    assert_eq!(list(&[]).1, format!("{page}{torque}"));
    assert_eq!(list(&["--id", "torque"]).1, torque);
    assert_eq!(list(&["--index", "2-9"]).1, torque);
    let (status, output, messages) = list(&["--index", "1,3", "--id", "none"]);
    assert_eq!((status, output.as_str(), messages.matches("no-such-table").count()), (2, page, 2));
}

#[test]
fn the_output_s_name_gives_the_format_or_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    let write =
        |name: &str| run(&["tables", TORQUE, "-o", &format!("{}/{name}", folder.path().display())], "").0;
    assert_eq!(["a.TSV", "each/", "a.unknown"].map(write), [0, 0, 2]);
    assert!(fs::read_to_string(folder.path().join("a.TSV")).unwrap().starts_with("Part\tBolt\t"));
    assert!(
        fs::read_to_string(folder.path().join("each/table-001-torque.csv"))
            .unwrap()
            .starts_with("Part,Bolt,")
    );
}

#[test]
fn a_job_that_comes_to_nothing_spares_the_earlier_output() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    fs::write(&path, "earlier").unwrap();
    for args in [&["missing.sgml"][..], &[TORQUE, "--id", "none"]] {
        assert_eq!(run(&[&["tables", "-o", path.to_str().unwrap()], args].concat(), "").0, 2);
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    }
}

#[test]
fn an_included_file_is_not_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let (book, rows) = (folder.path().join("book.sgml"), folder.path().join("rows.txt"));
    fs::write(
        &book,
        "<!DOCTYPE table [<!ENTITY rows SYSTEM 'rows.txt'>]><table><tgroup cols=1><tbody>&rows;</table>",
    )
    .unwrap();
    fs::write(&rows, "<row><entry>1").unwrap();
    assert_eq!(run(&["tables", book.to_str().unwrap(), "-o", rows.to_str().unwrap()], "").0, 2);
    assert_eq!(fs::read_to_string(&rows).unwrap(), "<row><entry>1");
}

#[test]
fn a_file_that_cannot_be_read_does_not_stop_the_rest() {
    let (status, output, _) = run(&["tables", "missing.sgml", TORQUE, "--to", "json"], "");
    let json: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!((status, json["tables"][0]["id"].as_str()), (2, Some("TORQUE")));
}

#[test]
fn a_style_reaches_the_table() {
    let output = run(&["tables", TORQUE, "--to", "json", "--style", "table.frame=top"], "").1;
    let frame = &serde_json::from_str::<serde_json::Value>(&output).unwrap()["tables"][0]["frame"];
    assert_eq!((frame["top"].as_bool(), frame["left"].as_bool()), (Some(true), Some(false)));
    assert_eq!(run(&["tables", TORQUE, "--style", "table.frame=round"], "").0, 2);
}

#[test]
fn a_check_of_many_files_reports_them_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let faulty = fs::read_to_string(OVERLAP).unwrap();
    let names: Vec<_> = (0..12).map(|index| format!("{}/{index}.sgml", folder.path().display())).collect();
    for (index, name) in names.iter().enumerate() {
        // The first takes longest, so that a later one is done before it.
        let rows = "<row><entry>x\n".repeat(if index == 0 { 20_000 } else { 0 });
        fs::write(name, faulty.replace("</table>", &format!("{rows}</table>"))).unwrap();
    }
    let output =
        sgmlkit().args(["check", "--message-format", "short", TORQUE]).args(&names).output().unwrap();
    let messages = text(&output.stderr);
    let files: Vec<_> = messages.lines().filter_map(|line| Some(line.split_once(":6:6:")?.0)).collect();
    assert_eq!(files, names);
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn a_check_needs_a_dtd_and_can_hold_to_exchange() {
    let fragment = "<table><tgroup cols=1><tfoot><row><entry>f<tbody><row><entry>b</table>";
    let status = |flags: &[&str]| run(&[&["check", "-"], flags].concat(), fragment).0;
    assert_eq!(
        [status(&[]), status(&["--dtd", "cals"]), status(&["--dtd", "cals", "--profile", "exchange"])],
        [1, 0, 1]
    );
}
