//! A design that runs. `scripts/install/check` also builds this file in a crate of its own.

cl::cl! {
    mod pool;

    include "corpus/designs/pool.cl";
}

#[test]
fn a_design_steps_is_monitored_and_gives_tours() {
    use pool::{Client, ClientPort, Event, Pool, PoolPort, Service};

    // One component: the local states that a port can lead to.
    assert_eq!(Client::Idle.step(ClientPort::Get).collect::<Vec<_>>(), [Client::Outer]);
    assert_eq!(Pool { free: 0 }.step(PoolPort::Get).count(), 0);

    // One instance: the first of seven components. Its ids are typed.
    let design = Service::instance(7).unwrap();
    let (the_pool, clients) = (design.ids::<Pool>()[0], design.ids::<Client>());

    // A monitor follows what real code did, and supplies the internal steps. An event that it
    // refuses changes nothing.
    let mut monitor = design.monitor();
    for &client in &clients[..4] {
        monitor.observe(Event::Get(client, the_pool)).unwrap();
    }
    let refusal = monitor.observe(Event::Get(clients[4], the_pool)).unwrap_err();
    assert!(refusal.to_string().contains("free"));
    monitor.observe(Event::Put(clients[0], the_pool)).unwrap();

    // Tours are runs from a start that together take every move that this instance can take.
    let tours: Vec<Vec<Event>> = design.tours().collect();
    assert!(tours.iter().flatten().any(|event| matches!(event, Event::Put(..))));
    for tour in tours {
        let mut monitor = design.monitor();
        tour.into_iter().for_each(|event| monitor.observe(event).unwrap());
    }
}

cl::cl! {
    mod signal;

    component Event { states unset, set; unset -set-> set; final set; }
    interaction Set(Event.set);
    rule One() <- exists e. Event@unset(e) * Set(e);
}

#[test]
fn a_component_called_event_keeps_its_name() {
    use signal::{Event, Event_, EventPort, One};

    let report = One::never(Event::Set).verify();
    let bug = report.assert_violated();
    assert_eq!(bug.moves_of::<Event>()[0].port, Some(EventPort::Set));
    assert!(matches!(bug.events()[..], [Event_::Set(_)]));
}
