//! Finds a starvation in a connection pool, and proves its repair for every capacity and any number
//! of clients.

cl::cl! {
    mod pool;

    const SIZE = 4;
    const QUEUES = true;

    component Pool = std::Semaphore<SIZE>;
    component Client {
        states idle, waiting, working;
        may idle -> waiting;                     // nobody has to ask
        waiting -get-> working if !QUEUES;       // the bug: whoever is quickest gets a connection
        fair waiting -get-> working if QUEUES;   // the repair: those who wait are served in turn
        working -put-> idle;
    }
    interaction Get(any Client.get, any Pool.acquire);
    interaction Put(any Client.put, any Pool.release);

    rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };

    refute barging with SIZE = 1.., QUEUES = false:
        Service() never starvation of Client@waiting until @working;
    prove served with SIZE = 1..: Service() never starvation of Client@waiting until @working;
    prove bounded with SIZE = 1..: Service() never if count(Client@working) > SIZE;
}

fn main() {
    for query in [pool::checks::barging(), pool::checks::served(), pool::checks::bounded()] {
        let report = query.verify();
        println!("{report}\n");
        report.assert_passed();
    }
}

#[test]
fn runs() {
    main();
}
