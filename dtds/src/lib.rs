//! Table DTD modules and ISO 8879 entity sets, as data.
