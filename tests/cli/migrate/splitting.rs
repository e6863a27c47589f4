use pretty_assertions::assert_eq;

use super::*;

const SHARDS: [&str; 4] = ["1/4", "2/4", "3/4", "4/4"];

/// Books with chapters, a shared graphic, faults and loose markup; and the result of one run, in `whole`.
fn library() -> Site {
    let site = Site::new(&[("logo.png", "logo")]);
    for number in 0..12 {
        let content = format!("&c;<img fileref='../logo.png'>{}", "&lost;".repeat(number % 2));
        site.write(&format!("archive/{number}/book.sgm"), memo("<!ENTITY c SYSTEM 'parts/c.sgm'>", &content));
        site.write(&format!("archive/{number}/parts/c.sgm"), "<p>Chapter");
        site.write(&format!("archive/{number}/loose.sgm"), "<note>Loose</note>");
    }
    assert_eq!(site.run("whole", &[]).code, 1);
    site
}

#[test]
fn shards_at_once_give_what_one_run_does() {
    let site = library();
    for mut shard in SHARDS.map(|shard| site.process(&[], "out", &["--shard", shard]).spawn().unwrap()) {
        assert!(shard.wait().unwrap().code().is_some_and(|code| code < 2));
    }
    assert_eq!(site.tree("out"), site.tree("whole"));
}

#[test]
fn shards_in_turn_say_what_is_still_to_do() {
    let site = library();
    for shard in SHARDS {
        site.run("out", &["--shard", shard]);
        assert_eq!(site.report()["summary"]["statuses"]["pending"] == 0, shard == "4/4");
    }
    assert_eq!(site.tree("out"), site.tree("whole"));
    assert!(!site.path("out/0/parts").exists());
    assert_eq!(site.run("out", &["--shard", "0/4"]).code, 2);
}

#[test]
fn shards_in_folders_of_their_own_merge() {
    let site = library();
    let folders = ["a", "b", "c", "d"];
    for (folder, shard) in folders.iter().zip(SHARDS) {
        site.run(folder, &["--shard", shard]);
    }
    assert_eq!(site.run("out", &[&["--merge"], &folders[..]].concat()).code, 1);
    assert_eq!(site.tree("out"), site.tree("whole"));
}

#[test]
fn a_list_chooses_the_files() {
    let site = library();
    let outcome =
        site.run_with_input("out", &["--files-from", "-"], "archive/0/book.sgm\r\n2/book.sgm\narchive/0\n");
    assert_eq!(
        (outcome.code, site.outputs()),
        (0, ["0/book.xml", "2/book.xml", "logo.png"].map(String::from).to_vec())
    );
    let outcome = site.run_with_input("out", &["--files-from", "-"], "whole/report.json\0");
    assert!(outcome.code == 1 && outcome.stderr.contains("is no file of archive"), "{}", outcome.stderr);
    let documents: String = site
        .tree("archive")
        .into_keys()
        .filter(|name| name.ends_with(".sgm"))
        .map(|name| name + "\n")
        .collect();
    site.run_with_input("out", &["--files-from", "-"], &documents);
    assert_eq!(site.tree("out"), site.tree("whole"));
}
