//! Tries overrides of the Exchange model's `%tbl.tgroup.mdl;`, and says which only narrow it.
//!
//!     cargo run --example customize

use sgml_dtd::{Dtd, Error, compare};

fn main() -> Result<(), Error> {
    let base = Dtd::builtin("exchange")?;
    for model in ["colspec*, thead, tbody", "colspec*, thead?, tbody+", "(colspec+)?, (thead, tbody) | tbody"]
    {
        let custom = Dtd::builder().parameter("tbl.tgroup.mdl", model).load_builtin("exchange")?;
        if let Some(fault) = custom.diagnostics().first() {
            println!("{model}: {}", fault.message());
            continue;
        }
        let comparison = compare(&base, &custom, "table");
        println!("{model}: {:?}", comparison.verdict());
        if let Some(witness) = comparison.only_custom() {
            println!("  only the customization accepts {}", witness.instance());
        }
    }
    Ok(())
}
