//! Exact table semantics for CALS, OASIS Exchange, RFC 1942 and Word 97-2003.
