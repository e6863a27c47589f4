use super::*;
use crate::MemoryResolver;

const EXCHANGE: &str = "-//SGML Open//DTD Exchange Table Model 19960430//EN";

#[test]
fn a_path_is_taken_from_the_declaring_file_then_the_search_folders() {
    let tree = Tree::new(&[
        ("archive/sub/a", ""),
        ("archive/sub/b", "beside"),
        ("d/b", "later"),
        ("d/c", "searched"),
    ]);
    let document = tree.document(Search::new().with_directory(tree.path("d")));
    let declaring = document.source(system("sub/a")).unwrap();
    assert_eq!(
        ["b", "c"].map(|id| document.open(system(id).with_base(declaring.origin()))),
        ["beside", "searched"]
    );
    let url = format!("file://{}", tree.path("archive/sub/%62").display());
    assert_eq!(
        [&url, "<OSFILE>sub/b", "<literal>text"].map(|id| document.open(system(id))),
        ["beside", "beside", "text"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn dos_names_are_found_with_a_warning() {
    let tree = Tree::new(&[
        ("archive/Parts/CH1.SGM", "one"),
        ("archive/CATALOG", r"CATALOG parts\more"),
        ("archive/Parts/MORE", "PUBLIC a ch1.sgm"),
    ]);
    let document = tree.document(Search::new());
    for request in
        [system("parts/ch1.sgm"), system(r".\PARTS\Ch1.sgm"), system(r"C:\BOOK\PARTS\CH1.SGM"), public("a")]
    {
        assert_eq!(document.open(request), "one +file-name-respelt");
    }
}

#[test]
fn built_in_files_are_the_last_resort() {
    let tree = Tree::new(&[("archive/mine.dtd", "mine")]);
    let document = tree.document(Search::new());
    let exchange = doctype("table").with_public_id(Some(EXCHANGE));
    assert_eq!(document.open(exchange), "built-in:exchange.dtd");
    assert_eq!(document.open(exchange.with_system_id(Some("mine.dtd"))), "mine");
    assert_eq!(
        document.open(exchange.with_system_id(Some("lost.dtd"))),
        "built-in:exchange.dtd +file-substituted"
    );
    assert_eq!(
        document.open(doctype("table").with_system_id(Some("CALS.DTD"))),
        "built-in:cals.dtd +file-substituted"
    );
}

#[test]
fn a_missing_dtd_names_its_identifier_the_places_and_the_package() {
    let tree = Tree::new(&[]);
    let request =
        doctype("book").with_public_id(Some("-//OASIS//DTD DocBook V4.1//EN")).with_system_id(Some("db.dtd"));
    let fault = tree.document(Search::new()).source(request).unwrap_err();
    assert_eq!(
        fault.message(),
        r#"cannot find the DTD of book (PUBLIC "-//OASIS//DTD DocBook V4.1//EN" "db.dtd")"#
    );
    let notes: Vec<&str> = fault.notes().iter().map(|note| note.message()).collect();
    let catalogs = format!(
        "catalogs tried: {} (not there), the built-in catalog",
        tree.path("archive/catalog").display()
    );
    assert_eq!(notes, [format!("files tried: {}", tree.path("archive/db.dtd").display()), catalogs]);
    assert!(fault.help().unwrap().starts_with("install the Debian package docbook,"));
}

#[test]
fn formal_system_identifiers_are_spelt_as_in_the_esis() {
    let tree = Tree::new(&[("archive/catalog", "PUBLIC a pics/a.gif")]);
    let document = tree.document(Search::new());
    let formal = |request: EntityRequest<'_>| {
        let located = document.finder.locate(&request.with_base(document.source.origin()))?;
        Some(located.formal_system_id().replace(tree.path("archive/").to_str().unwrap(), ""))
    };
    assert_eq!(formal(system("a.gif")).unwrap(), "<OSFILE SOIBASE='doc.sgml'>a.gif");
    assert_eq!(formal(public("a")).unwrap(), "<OSFILE SOIBASE='catalog'>pics/a.gif");
    assert_eq!(formal(system("/a's\\é")).unwrap(), "<OSFILE SMCRD='^'>/a&#39;s^92;^233;");
    assert_eq!(formal(system("http://example.invalid/a#b")).unwrap(), "<URL>http://example.invalid/a&#35;b");
    assert_eq!(formal(public("b")), None);
}

#[test]
fn files_read_and_missed_are_recorded() {
    let tree = Tree::new(&[("d/a", "")]);
    let document = tree.document(Search::new().with_directory(tree.path("d")));
    assert_eq!([document.open(system("a")), document.open(system("a"))], ["", ""]);
    let recorded: Vec<_> =
        document.finder.dependencies().iter().map(|one| (one.path().to_owned(), one.was_read())).collect();
    let expected =
        [("archive/catalog", false), ("archive/CATALOG", false), ("archive/a", false), ("d/a", true)];
    assert_eq!(recorded, expected.map(|(name, was_read)| (tree.path(name), was_read)));
}

#[test]
fn a_resolver_replaces_the_file_system() {
    let tree = Tree::new(&[("archive/disk", "disk")]);
    let files = MemoryResolver::new().with("parts/a", "a").with("b", "b").with("-//A//TEXT C//EN", "c");
    let document = tree.document(Search::new().with_resolver(files));
    let part = document.source(system("parts/a")).unwrap();
    assert_eq!(document.open(system("../b").with_base(part.origin())), "b");
    assert_eq!(document.open(public("-//A//TEXT C//EN")), "c");
    assert_eq!(document.open(system("disk")), "entity-not-found");
    assert_eq!(document.open(doctype("table").with_public_id(Some(EXCHANGE))), "built-in:exchange.dtd");
}
