//! Tests of thresholds.
