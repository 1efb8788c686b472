/// A lock that one holder has at a time.
component Mutex {
    var held: bool = false;
    final;
    on lock if !held { held = true }
    on unlock if held { held = false }
    /// A `try_lock` that fails.
    on busy if held;
}

/// `N` permits, which are all free at first.
component Semaphore<N> {
    var free: 0..=N = N;
    final;
    on acquire if free > 0 { free -= 1 }
    on release if free < N { free += 1 }
}

/// A queue of at most `CAP` messages, of which only the number is kept.
component Channel<CAP> {
    var len: 0..=CAP = 0;
    var open: bool = true;
    final;
    on send if open && len < CAP { len += 1 }
    on recv if len > 0 { len -= 1 }
    on close { open = false }
    /// A `recv` that finds it closed and empty.
    on ended if !open && len == 0;
}

/// A lock for one writer, or for up to `READERS` readers. It prefers neither.
component RwLock<READERS> {
    var readers: 0..=READERS = 0;
    var writing: bool = false;
    final;
    on read if !writing && readers < READERS { readers += 1 }
    on read_unlock if readers > 0 { readers -= 1 }
    on write if !writing && readers == 0 { writing = true }
    on write_unlock if writing { writing = false }
}

/// A condition variable with up to `WAITERS` waiters. A notification that finds nobody is lost.
component Condvar<WAITERS> {
    /// Those who wait and have not been notified.
    var asleep: 0..=WAITERS = 0;
    /// Those who have been notified and have not yet woken.
    var notified: 0..=WAITERS = 0;
    final;
    on wait if asleep + notified < WAITERS { asleep += 1 }
    on notify_one if asleep == 0;
    on notify_one if asleep > 0 && notified < WAITERS { asleep -= 1; notified += 1 }
    on notify_all if asleep + notified <= WAITERS { notified += asleep; asleep = 0 }
    on wake if notified > 0 { notified -= 1 }
    /// A waiter wakes although nobody notified it.
    may on spurious if asleep > 0 { asleep -= 1 }
}

/// Nobody leaves until `N` have arrived, and the next round starts when they all have left.
component Barrier<N> {
    var inside: 0..=N = 0;
    var open: bool = false;
    final;
    on arrive if !open && inside < N { inside += 1; open = inside == N }
    on leave if open && inside > 0 { inside -= 1; open = inside > 0 }
}

/// A count of up to `TASKS` unfinished tasks, on which one can wait for zero.
component WaitGroup<TASKS> {
    var pending: 0..=TASKS = 0;
    final;
    on add if pending < TASKS { pending += 1 }
    on done if pending > 0 { pending -= 1 }
    on wait if pending == 0;
}

/// A link with up to `CAP` messages in flight. Any of them can be lost, and so is one more.
component LossyLink<CAP> {
    var in_flight: 0..=CAP = 0;
    final;
    on send if in_flight < CAP { in_flight += 1 }
    on send if in_flight == CAP;
    on recv if in_flight > 0 { in_flight -= 1 }
    may on _ if in_flight > 0 { in_flight -= 1 }
}
