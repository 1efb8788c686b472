//! The paper's binary trees whose leaves form a token ring. A node polls both children at once.

cl::cl! {
    mod tree;

    component N {
        states q0, q1;
        q0 -req-> q1;
        q1 -reply-> q0;
    }
    component L {
        states s0, s1, s2;
        s0 -in-> s1;
        s1 -reply-> s2;
        s0 -reply-> s0;
        s1 -out-> s0;
        s2 -out-> s0;
    }
    interaction PollNodes(N.req, N.reply, N.reply);
    interaction PollLeaves(N.req, L.reply, L.reply);
    interaction I(L.out, L.in);

    // Root<k> and Node<k> start with k tokens, on their leftmost leaf.
    rule Root<k>() <- exists r, n1, l1, r1, n2, l2, r2.
        N@q0(r) * PollNodes(r, n1, n2) * I(r1, l2) * I(r2, l1) * Node<k>(n1, l1, r1) * Node<0>(n2, l2, r2);
    rule Node<k>(n, l, r) <- exists n1, r1, n2, l2.
        N@q0(n) * PollNodes(n, n1, n2) * I(r1, l2) * Node<k>(n1, l, r1) * Node<0>(n2, l2, r);
    rule Node<k>(n, l, r) <- N@q0(n) * PollLeaves(n, l, r) * Leaf<k>(l) * I(l, r) * Leaf<0>(r);
    rule Leaf<0>(x) <- L@s0(x);
    rule Leaf<1>(x) <- L@s1(x);

    refute without_token: Root<0>() never deadlock;
    prove with_token: Root<1>() never deadlock;
    prove one_holder: Root<1>() never L@{s1, s2}(x) * L@{s1, s2}(y);
}

fn main() {
    let holding = [tree::L::S1, tree::L::S2];
    let report = tree::Root::at(1).never(holding).and(holding).verify();
    println!("{report}");
    report.assert_proved();
}

#[test]
fn runs() {
    main();
}
