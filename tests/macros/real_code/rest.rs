//! Whether a design can rest, and what is owed if it cannot.

use cl::run::{Design, Monitor};

use super::{pool, shop};

fn monitor_after(design: &Design<shop::Event>, events: &[&str]) -> Monitor<shop::Event> {
    let mut monitor = design.monitor();
    events.iter().for_each(|text| monitor.observe(design.parse_event(text).unwrap()).unwrap());
    monitor
}

#[test]
fn a_design_that_cannot_rest_says_who_owes_which_step() {
    let design = pool::Service::instance(4).unwrap();
    let (the_pool, clients, mut monitor) = (design.ids()[0], design.ids(), design.monitor());
    clients[..2].iter().for_each(|&id| monitor.observe(pool::Event::Get(id, the_pool)).unwrap());
    let owed = monitor.at_rest().unwrap_err();
    assert_eq!(
        owed.to_string(),
        "the design cannot rest after 2 events
  Client#1 (working) owes Put(Client#1, Pool#0)
  Client#2 (working) owes Put(Client#2, Pool#0)"
    );
    assert_eq!(owed.events()[1], pool::Event::Put(clients[1], the_pool));
    assert!(!owed.is_undecided());

    let owed = shop::Aired::instance(1).unwrap().monitor().at_rest().unwrap_err();
    assert!(owed.to_string().contains("Fan#0 (up) or (down) owes an internal step"), "{owed}");
}

/// Two guests can stand on different sides, but of three, two are on the same.
#[test]
fn rest_takes_all_unseen_choices_together() {
    let design = shop::Shop::instance(4).unwrap();
    let enter = [1, 2, 3].map(|guest| format!("Enter(Guest#{guest}, Small, true)"));
    monitor_after(&design, &[&enter[0], &enter[1]]).at_rest().unwrap();
    let owed = monitor_after(&design, &[&enter[0], &enter[1], &enter[2]]).at_rest().unwrap_err();
    assert!(owed.to_string().contains("one of these is due"), "{owed}");
    assert!(owed.events().len() >= 4, "{owed}");
}

cl::cl! {
    mod loft;

    component Pigeon { var hole: 0..=11; on meet(hole); }
    interaction Meet(any Pigeon.meet(hole), any Pigeon.meet(hole));
    rule Loft() <- repeat 1.. { Pigeon(_) };
}

#[test]
fn rest_says_when_its_search_is_too_long() {
    loft::Loft::instance(4).unwrap().monitor().at_rest().unwrap();
    let owed = loft::Loft::instance(13).unwrap().monitor().at_rest().unwrap_err();
    assert!(owed.is_undecided() && owed.to_string().contains("bound on work"), "{owed}");
}
