//! Plants wrong answers, and expects the cross-check to catch each.
