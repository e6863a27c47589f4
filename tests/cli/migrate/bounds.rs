use pretty_assertions::assert_eq;

use super::*;

#[test]
fn an_output_folder_that_holds_sources_is_refused() {
    let site = Site::new(&[("sub/a.xml", "<?xml version='1.0'?><a/>")]);
    let before = site.tree("archive");
    for out in ["archive", "archive/sub", "archive/sub/..", "."] {
        let outcome = site.run(out, &[]);
        assert!(
            outcome.code == 2 && outcome.stderr.contains("output-is-source"),
            "{out}: {}",
            outcome.stderr
        );
    }
    assert_eq!(site.tree("archive"), before);
}

#[test]
fn a_new_folder_inside_the_archive_is_no_part_of_it() {
    let site = Site::new(&[("a.sgm", &memo("", ""))]);
    site.run("archive/out", &[]);
    let again = site.run("archive/out", &[]).stdout;
    assert!(again.starts_with("This run: 0 documents done, 1 up to date\nThe archive: 3 files\n"), "{again}");
}

#[test]
fn documents_read_the_archive_and_nothing_else() {
    let subset = "<!ENTITY in SYSTEM '../shared/e.txt'><!ENTITY out SYSTEM '../../secret.txt'>";
    let site = Site::new(&[
        ("a/a.sgm", &memo(subset, "&in; &out;<img fileref='../../secret.png'>")),
        ("shared/e.txt", "shared"),
    ]);
    site.write("secret.txt", "PRIVATE");
    site.write("secret.png", "PRIVATE");
    site.run("out", &[]);
    assert_eq!(site.verdict("a/a.sgm"), "errors file-not-allowed graphic-not-copied");
    assert!(
        site.read("out/a/a.xml").contains("shared")
            && site.tree("out").values().all(|text| !text.contains("PRIVATE"))
    );
    site.run("out", &["--allow", "."]);
    assert!(site.read("out/a/a.xml").contains("shared PRIVATE"));
}

#[cfg(unix)]
#[test]
fn links_and_pipes_lead_neither_out_of_the_archive_nor_back_into_it() {
    use std::os::unix::fs::symlink;
    let site = Site::new(&[("sub/a.xml", "<?xml version='1.0'?><a>source</a>"), ("b.sgm", &memo("", ""))]);
    site.write("secret.sgm", memo("", "PRIVATE"));
    fs::create_dir(site.path("out")).unwrap();
    for (link, target) in [
        ("archive/link.sgm", "../secret.sgm"),
        ("archive/loop", "."),
        ("archive/inner.sgm", "b.sgm"),
        ("out/sub", "../archive/sub"),
        ("out/b.xml", "../archive/b.sgm"),
    ] {
        symlink(target, site.path(link)).unwrap();
    }
    assert!(
        std::process::Command::new("mkfifo").arg(site.path("archive/pipe.sgm")).status().unwrap().success()
    );
    let before = site.tree("archive");
    assert_eq!(site.run("out", &[]).code, 2);
    let verdicts = ["link.sgm", "loop", "pipe.sgm", "inner.sgm", "b.sgm"].map(|path| site.verdict(path));
    assert_eq!(verdicts, ["skipped", "skipped", "skipped", "clean", "clean"]);
    assert!(site.verdict("sub/a.xml").starts_with("failed cannot-write"));
    assert_eq!(
        (site.tree("archive"), site.outputs()),
        (before, vec!["b.xml".to_owned(), "inner.xml".to_owned()])
    );
}
