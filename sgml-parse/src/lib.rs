//! A streaming, validating parser for tag-minimized SGML.
