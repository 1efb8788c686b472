//! Finds the deadlock in a connection pool, and proves its repair for any number of clients.

cl::cl! {
    mod pool;

    const SIZE = 4;
    const REUSE = true;

    component Pool {
        var free: 0..=SIZE = SIZE;
        on get if free > 0 { free -= 1 }
        on put if free < SIZE { free += 1 }
    }
    component Client {
        states idle, outer, inner, done;
        idle -get-> outer;               // begins a transaction
        outer -get-> inner if !REUSE;    // the bug: a query takes a second connection
        outer -> done if REUSE;          // the repair: it uses the one that it has
        inner -put-> done;
        done -put-> idle;
    }
    interaction Get(any Client.get, any Pool.get);
    interaction Put(any Client.put, any Pool.put);

    rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };

    refute nested with REUSE = false: Service() never deadlock of Client;
    prove reused: Service() never deadlock of Client;
}

fn main() {
    for query in [pool::checks::nested(), pool::checks::reused()] {
        let report = query.verify();
        println!("{report}\n");
        report.assert_passed();
    }
}

#[test]
fn runs() {
    main();
}
