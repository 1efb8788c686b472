//! The paper's Post–Turing machine as a chain: a controller, any number of tape cells, and a sink.
//! It deadlocks when its program stops, which is why no method can decide every check.
//!
//! This program skips the ones to its right, writes a one, steps left and stops.

cl::cl! {
    mod machine;

    component C {
        states pc1, pc2, pc2_wait, pc3, pc4, pc4_wait, pc5,
            cell0, head0, head0_read, head0_right,
            cell0_write0, cell0_write1, cell0_right, cell0_left, cell0_read, cell0_read0, cell0_read1,
            cell1, head1, head1_read, head1_right,
            cell1_write0, cell1_write1, cell1_right, cell1_left, cell1_read, cell1_read0, cell1_read1,
            idle, busy;
        // The controller.
        pc1 -out_right-> pc2;
        pc2 -out_read-> pc2_wait;
        pc2_wait -in_read1-> pc1;
        pc2_wait -in_read0-> pc3;
        pc3 -out_write1-> pc4;
        pc4 -out_left-> pc5;
        pc4 -out_grab-> pc4_wait;
        pc4_wait -out_err-> pc4_wait;
        // A tape cell. `give` hands the head to the right; `grab` takes it from the right.
        cell0 -in_write0-> cell0_write0; cell0_write0 -out_write0-> cell0;
        cell0 -in_write1-> cell0_write1; cell0_write1 -out_write1-> cell0;
        cell0 -in_right-> cell0_right; cell0_right -out_right-> cell0;
        cell0 -in_left-> cell0_left; cell0_left -out_left-> cell0;
        cell0 -in_read-> cell0_read; cell0_read -out_read-> cell0;
        cell0 -in_read0-> cell0_read0; cell0_read0 -out_read0-> cell0;
        cell0 -in_read1-> cell0_read1; cell0_read1 -out_read1-> cell0;
        cell0 -in_give-> head0; cell0_left -out_grab-> head0; head0 -in_grab-> cell0;
        head0 -in_write0-> head0; head0 -in_write1-> head1;
        head0 -in_read-> head0_read; head0_read -out_read0-> head0;
        head0 -in_right-> head0_right; head0_right -out_give-> cell0;
        cell1 -in_write0-> cell1_write0; cell1_write0 -out_write0-> cell1;
        cell1 -in_write1-> cell1_write1; cell1_write1 -out_write1-> cell1;
        cell1 -in_right-> cell1_right; cell1_right -out_right-> cell1;
        cell1 -in_left-> cell1_left; cell1_left -out_left-> cell1;
        cell1 -in_read-> cell1_read; cell1_read -out_read-> cell1;
        cell1 -in_read0-> cell1_read0; cell1_read0 -out_read0-> cell1;
        cell1 -in_read1-> cell1_read1; cell1_read1 -out_read1-> cell1;
        cell1 -in_give-> head1; cell1_left -out_grab-> head1; head1 -in_grab-> cell1;
        head1 -in_write0-> head0; head1 -in_write1-> head1;
        head1 -in_read-> head1_read; head1_read -out_read1-> head1;
        head1 -in_right-> head1_right; head1_right -out_give-> cell1;
        // The sink loops once the head has run off the tape.
        idle -in_give-> busy; busy -out_err-> busy;
    }
    interaction Write0(C.out_write0, C.in_write0);
    interaction Write1(C.out_write1, C.in_write1);
    interaction Right(C.out_right, C.in_right);
    interaction Left(C.out_left, C.in_left);
    interaction Read(C.out_read, C.in_read);
    interaction Give(C.out_give, C.in_give);
    interaction Grab(C.out_grab, C.in_grab);
    interaction Read0(C.in_read0, C.out_read0);
    interaction Read1(C.in_read1, C.out_read1);
    interaction Overflow(C.out_err);

    rule Link(&x, &y) <- Overflow(x) * Write0(x, y) * Write1(x, y) * Right(x, y) * Left(x, y)
        * Give(x, y) * Grab(x, y) * Read(x, y) * Read0(x, y) * Read1(x, y);
    rule Zeroes(x, x) <- C@cell0(x);
    rule Zeroes(x, y) <- exists z. C@cell0(x) * Link(x, z) * Zeroes(z, y);
    rule Word(x, y) <- C@head1(x) * Link(x, y) * C@cell1(y);
    rule Tape(x, y) <- exists a, b, c, d. Zeroes(x, a) * Link(a, b) * Word(b, c) * Link(c, d) * Zeroes(d, y);
    rule Machine() <- exists control, a, b, sink.
        C@pc1(control) * Link(control, a) * Tape(a, b) * Link(b, sink) * C@idle(sink) * Overflow(sink);

    refute never_stops: Machine() never deadlock;
    refute never_at_stop: Machine() never C@pc5(x);
    prove one_head: Machine() never C@{head0, head1}(x) * C@{head0, head1}(y);
}

fn main() {
    let report = machine::checks::never_stops().verify();
    println!("{report}");
    assert!(report.assert_violated().end_of::<machine::C>().contains(&machine::C::Pc5));
}

#[test]
fn runs() {
    main();
}
