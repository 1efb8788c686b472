//! The checker of arithmetic certificates.
