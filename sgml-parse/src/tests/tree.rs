use super::*;
use crate::{Document, NodeKind};

#[test]
fn nodes_know_their_place_and_their_inferred_tags() {
    let dtd =
        "<!ELEMENT d O O (p+)><!ELEMENT p - O (#PCDATA)><!ATTLIST p n NUMBER 1><!ENTITY e SDATA '[eacute]'>";
    let tree = Document::from_text(document(dtd, "<p>caf&e;\nau lait</p>\n <p n=2>x"), &options()).unwrap();
    let root = tree.root_element().unwrap();
    let [first, second] = root.children().collect::<Vec<_>>()[..] else { panic!("two paragraphs") };
    assert!(root.is_named("d") && root.is_start_inferred() && root.parent() == Some(tree.root()));
    assert_eq!((first.is_end_inferred(), second.is_end_inferred()), (false, true));
    assert_eq!((first.attribute("n"), second.attribute("N")), (Some("1"), Some("2")));
    assert_eq!((second.location().line(), second.location().column()), (4, 2));
    assert_eq!(
        first.children().map(|node| (node.kind(), node.text())).collect::<Vec<_>>(),
        [(NodeKind::Text, Some("café\nau lait"))]
    );
    assert_eq!((root.descendants().count(), tree.diagnostics()), (5, &[][..]));
}
