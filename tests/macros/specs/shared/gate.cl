component Gate<N> {
    var passed: 0..=N = 0;
    on pass if passed < N { passed += 1 }
}
