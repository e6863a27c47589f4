//! The `sgmlkit` program.

fn main() {}
