//! WSκS formulas.
