//! Declarations, parameter entities and content models.

#![no_main]

use sgml_dtd::{Dtd, Warnings};
use sgmlkit_fuzz::{files, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (source, entities) = files(bytes);
    let builder = Dtd::builder().with_resolver(entities).with_limits(limits());
    if let Ok(dtd) =
        builder.with_warnings(Warnings::new().with("all").unwrap().with("xml").unwrap()).load(source)
    {
        assert!(dtd.element_names().all(|name| !name.is_empty()));
        dtd.element_names().for_each(|name| drop(dtd.content_model(name)));
    }
});
