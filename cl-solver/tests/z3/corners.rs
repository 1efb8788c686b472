//! z3's encoding knows every form of the language.

use cl_core::system::System;
use cl_solver::Query;
use cl_testkit::corpus::expected;

#[test]
fn z3_confirms_an_instance_of_each_corner() {
    let corners = expected().into_iter().filter(|row| row.file.starts_with("corners/"));
    let mut unconfirmed = Vec::new();
    for row in corners {
        let system = System::parse(&row.spec()).unwrap();
        let report = Query::of_check(&system, &row.check).unwrap().verify();
        unconfirmed.extend((report.cross_check().z3_instances() == 0).then(|| row.name()));
    }
    assert!(unconfirmed.is_empty(), "{unconfirmed:?}");
}
