//! Choosing an instance by its counts and its constants.

use cl::run::Design;

cl::cl! {
    mod farm;

    const CAP = 2;
    const HANDS = 1;

    component Barn { var free: 0..=CAP = CAP; }
    component Sower {}
    component Reaper {}
    component Hand {}

    rule Farm() <- Barn(_) * repeat 1.. { Sower(_) } * repeat 1.. { Reaper(_) * Hand(_) };
    rule Crew() <- repeat HANDS { Hand(_) };
    rule Tree() <- Sower(_);
    rule Tree() <- Reaper(_) * Tree() * Tree();

    refute any_barn with CAP = 1..: Farm() never Barn(_);
    refute any_crew with HANDS = 2..=9, CAP = HANDS..: Crew() never Hand(_);
    refute trees: Tree() never Sower(_);
}

#[test]
fn an_instance_is_chosen_by_its_counts() {
    use farm::{Event, Hand, Reaper, Sower};

    let counts = |design: Design<Event>| {
        [design.ids::<Sower>().len(), design.ids::<Reaper>().len(), design.ids::<Hand>().len()]
    };
    let farm = || farm::checks::any_barn().design::<Event>();
    assert_eq!(counts(farm().build().unwrap()), [1, 1, 1]);
    assert_eq!(counts(farm().count::<Sower>(2).count::<Reaper>(3).build().unwrap()), [2, 3, 3]);
    assert_eq!(counts(farm().count::<Hand>(9).count::<Hand>(500).build().unwrap()), [1, 500, 500]);

    // Listing the trees of this size would never end.
    let trees = || farm::checks::trees().design::<Event>().count::<Reaper>(60);
    assert_eq!(counts(trees().build().unwrap()), [61, 60, 0]);
    let error = trees().count::<Sower>(60).build().unwrap_err();
    assert_eq!(error.to_string(), "`trees`: no instance has 60 `Reaper` and 60 `Sower`");
    let error = trees().count::<Reaper>(usize::MAX).build().unwrap_err();
    assert!(error.to_string().contains("too large"), "{error}");
}

#[test]
fn an_instance_has_a_value_for_each_ranged_constant() {
    use farm::{Barn, Event, checks};

    let free = |design: Design<Event>| design.starts::<Barn>(design.ids()[0])[0].free;
    let barn = |cap: i64| checks::any_barn().design::<Event>().constant("CAP", cap).build();
    assert_eq!(free(barn(700).unwrap()), 700);
    assert_eq!(free(checks::any_barn().instance(4).unwrap()), farm::CAP);

    // The size asks for a choice that is not the least.
    let crew = checks::any_crew().instance::<Event>(5).unwrap();
    assert_eq!(["HANDS", "CAP", "NONE"].map(|name| crew.constant(name)), [Some(5), Some(5), None]);

    for (error, reason) in [
        (barn(0), "these values are outside the ranges of `CAP = 1..`"),
        (barn(70_000), "with CAP = 70000, "),
        (
            checks::any_barn().instance(1),
            "with CAP = 2, no instance has size 1; the next size is 4",
        ),
        (checks::any_barn().design().constant("HANDS", 1).build(), "these do: `CAP`"),
        (checks::trees().design().constant("CAP", 1).build(), "use a check that has `with CAP"),
    ] {
        let error = error.unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
