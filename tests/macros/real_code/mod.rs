//! Holding real code against a design. The two designs here serve several of the modules.

mod driving;
mod instances;
mod operations;
mod rest;
mod text;

cl::cl! {
    mod pool;

    const SIZE = 4;

    component Pool {
        var free: 0..=SIZE = SIZE;
        on get if free > 0 { free -= 1 }
        on put if free < SIZE { free += 1 }
    }
    component Client {
        states idle, waiting, working;
        may idle -> waiting;                 // nobody has to ask
        fair waiting -get-> working;         // the queue is fair
        working -put-> idle;
    }
    interaction Get(any Client.get, any Pool.get);
    interaction Put(any Client.put, any Pool.put);

    rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };

    prove served: Service() never starvation of Client@waiting until @working;
    prove bounded with SIZE = 1..: Service() never if count(Client@working) > SIZE;
}

cl::cl! {
    mod shop;

    enum Size { Small, Large }

    component Till {
        var cash: 0..=3 = 0;
        on take(n: 0..=3) if cash + n <= 3 { cash += n }
        may on empty { cash = 0 }
    }
    // Which way a guest went is not seen, so the monitor's sets have several local states.
    component Guest {
        states outside, inside, left, right;
        may outside -enter(size: Size, alone: bool)-> inside;
        inside -> left;
        inside -> right;
        left -on_left-> outside;
        right -on_right-> outside;
        may {left, right} -pay(n: 0..=3)-> outside;
    }
    component Fan { states up, down; up -> down; down -> up; }

    interaction Enter(any Guest.enter(size, alone));
    interaction Pay(any Guest.pay(n), any Till.take(n));
    interaction Empty(any Till.empty, any ready Guest.on_left);
    interaction Lefts(any Guest.on_left, any Guest.on_left);
    interaction Rights(any Guest.on_right, any Guest.on_right);

    rule Shop() <- Till(_) * repeat 1.. { Guest@outside(_) };
    rule Aired() <- Fan@up(_);
}

#[test]
fn a_design_reads_events_rests_and_orders_operations() {
    use pool::{Client, Event, Pool, Service};

    let design = Service::instance(3).unwrap();
    let (the_pool, clients) = (design.ids::<Pool>()[0], design.ids::<Client>());
    let (get, put) = (Event::Get(clients[0], the_pool), Event::Put(clients[0], the_pool));

    // A trace can be saved as text, and read back.
    assert_eq!(design.parse_event(&get.to_string()).unwrap(), get);

    // Real code that has gone quiet must owe nothing: the design can rest after these events.
    let mut monitor = design.monitor();
    monitor.at_rest().unwrap();
    monitor.observe(get).unwrap();
    assert!(monitor.at_rest().unwrap_err().to_string().contains("Put"));
    monitor.observe(put).unwrap();
    monitor.at_rest().unwrap();

    // An operation takes effect somewhere between its begin and its end, so lock-free code
    // needs no lock of the test's.
    let shared = design.monitor().shared();
    let (first, second) = (shared.begin(), shared.begin());
    second.end(put);
    first.end(get);
    shared.result().unwrap();

    // Operations that do not overlap keep their order.
    let shared = design.monitor().shared();
    shared.begin().end(put);
    shared.begin().end(get);
    assert!(shared.result().is_err());
}
