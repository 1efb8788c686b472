//! Each template of `std::` has a property that is proved, and a misuse that is refuted.

cl::cl! {
    mod mutex;

    const WAITS = true;

    component Lock = std::Mutex;
    component Thread {
        states idle, inside;
        idle -lock-> inside;
        // The misuse goes on although `try_lock` has failed.
        idle -fail-> inside if !WAITS;
        inside -unlock-> idle;
    }
    interaction Take(any Thread.lock, any Lock.lock);
    interaction Fail(any Thread.fail, any Lock.busy);
    interaction Give(any Thread.unlock, any Lock.unlock);
    rule Program() <- Lock(_) * repeat 1.. { Thread@idle(_) };

    prove exclusion: Program() never repeat 2 { Thread@inside(_) };
    refute barging with WAITS = false: Program() never repeat 2 { Thread@inside(_) };
}

cl::cl! {
    mod semaphore;

    const RELEASES_TWICE = false;

    component Permits = std::Semaphore<2>;
    component Thread {
        states idle, working, leaving;
        idle -acquire-> working;
        working -release-> leaving;
        leaving -> idle;
        leaving -release-> idle if RELEASES_TWICE;
    }
    interaction Acquire(any Thread.acquire, any Permits.acquire);
    interaction Release(any Thread.release, any Permits.release);
    rule Program() <- Permits(_) * repeat 1.. { Thread@idle(_) };

    prove at_most_two: Program() never repeat 3 { Thread@working(_) };
    refute twice with RELEASES_TWICE = true: Program() never repeat 3 { Thread@working(_) };
}

cl::cl! {
    mod channel;

    const CLOSES = true;

    component Jobs = std::Channel<2>;
    component Producer {
        states sending, done;
        final done;
        sending -send-> sending;
        sending -close-> done if CLOSES;
        sending -> done if !CLOSES;
    }
    component Consumer {
        states receiving, done;
        final done;
        receiving -recv-> receiving;
        receiving -ended-> done;
    }
    interaction Send(any Producer.send, any Jobs.send);
    interaction Close(any Producer.close, any Jobs.close);
    interaction Recv(any Consumer.recv, any Jobs.recv);
    interaction Ended(any Consumer.ended, any Jobs.ended);
    rule Program() <- Jobs(_) * Producer@sending(_) * repeat 1.. { Consumer@receiving(_) };

    prove nothing_is_left: Program() never Consumer@done(_) * Jobs[len > 0](_);
    prove ends: Program() never deadlock;
    refute left_open with CLOSES = false: Program() never deadlock;
}

cl::cl! {
    mod rw_lock;

    const UPGRADES = false;

    component Lock = std::RwLock<2>;
    component Thread {
        states idle, reading, upgrading, writing;
        idle -read-> reading;
        reading -read_unlock-> idle;
        idle -write-> writing;
        writing -write_unlock-> idle;
        // The misuse asks to write while it still reads.
        reading -> upgrading if UPGRADES;
        upgrading -write-> writing;
    }
    interaction Read(any Thread.read, any Lock.read);
    interaction ReadUnlock(any Thread.read_unlock, any Lock.read_unlock);
    interaction Write(any Thread.write, any Lock.write);
    interaction WriteUnlock(any Thread.write_unlock, any Lock.write_unlock);
    rule Program() <- Lock(_) * repeat 1.. { Thread@idle(_) };

    prove writes_alone: Program() never Thread@writing(_) * Thread@{reading, writing}(_);
    refute upgrade with UPGRADES = true: Program() never deadlock of Thread;
}

cl::cl! {
    mod condvar;

    const RECHECKS = true;
    const CHECKS_FIRST = true;

    component Ready = std::Condvar<2>;
    component Flag {
        var set: bool = false;
        final;
        on set { set = true }
        on read(set);
    }
    component Waiter {
        states checking, waiting, done;
        final done;
        checking -wait(false)-> waiting;
        checking -wait(true)-> waiting if !CHECKS_FIRST;
        checking -pass(true)-> done;
        waiting -wake-> checking if RECHECKS;
        waiting -wake-> done if !RECHECKS;
    }
    component Setter { states busy, done; final done; busy -set-> done; }
    interaction Wait(any Waiter.wait(v), any Flag.read(v), any Ready.wait);
    interaction Pass(any Waiter.pass(v), any Flag.read(v));
    interaction Wake(any Waiter.wake, any Ready.wake);
    interaction Spurious(any Waiter.wake, any Ready.spurious);
    interaction Set(any Setter.set, any Flag.set, any Ready.notify_all);
    rule Program() <- Ready(_) * Flag(_) * Setter@busy(_) * repeat 1.. { Waiter@checking(_) };

    prove not_early: Program() never Waiter@done(_) * Flag[!set](_);
    prove none_missed: Program() never Ready[asleep > 0](_) * Flag[set](_);
    refute if_for_while with RECHECKS = false: Program() never Waiter@done(_) * Flag[!set](_);
    refute lost_wake_up with CHECKS_FIRST = false: Program() never Ready[asleep > 0](_) * Flag[set](_);
}

cl::cl! {
    mod barrier;

    const THREADS = 3;

    component Gate = std::Barrier<3>;
    component Thread {
        states before, waiting, after;
        final after;
        before -arrive-> waiting;
        waiting -leave-> after;
    }
    interaction Arrive(any Thread.arrive, any Gate.arrive);
    interaction Leave(any Thread.leave, any Gate.leave);
    rule Program() <- Gate(_) * repeat THREADS { Thread@before(_) };

    prove together: Program() never Thread@before(_) * Thread@after(_);
    prove ends: Program() never deadlock;
    refute one_short with THREADS = 2: Program() never deadlock;
}

cl::cl! {
    mod wait_group;

    const ADDS_FIRST = true;

    component Pending = std::WaitGroup<2>;
    component Main {
        states spawning, waiting, done;
        spawning -spawn-> spawning;
        spawning -> waiting;
        waiting -wait-> done;
    }
    component Task {
        states unborn, spawned, running, finished;
        unborn -add_and_spawn-> running if ADDS_FIRST;
        // The misuse lets the task add itself.
        unborn -spawn-> spawned if !ADDS_FIRST;
        spawned -add-> running;
        running -done-> finished;
    }
    interaction AddAndSpawn(any Main.spawn, any Task.add_and_spawn, any Pending.add);
    interaction Spawn(any Main.spawn, any Task.spawn);
    interaction Add(any Task.add, any Pending.add);
    interaction Done(any Task.done, any Pending.done);
    interaction Wait(any Main.wait, any Pending.wait);
    rule Program() <- Pending(_) * Main@spawning(_) * repeat 1.. { Task@unborn(_) };

    prove waits_for_all: Program() never Main@done(_) * Task@running(_);
    refute late_add with ADDS_FIRST = false: Program() never Main@done(_) * Task@running(_);
}

cl::cl! {
    mod lossy_link;

    const RESENDS = true;

    component Wire = std::LossyLink<2>;
    component Sender {
        states fresh, sent;
        final sent;
        fresh -send-> sent;
        sent -send-> sent if RESENDS;
    }
    component Receiver { states waiting, served; final served; waiting -recv-> served; }
    interaction Send(any Sender.send, any Wire.send);
    interaction Recv(any Receiver.recv, any Wire.recv);
    rule Program() <- Wire(_) * Sender@fresh(_) * Receiver@waiting(_);

    prove nothing_is_made_up: Program() never Sender@fresh(_) * Receiver@served(_);
    prove not_stuck: Program() never deadlock;
    refute sent_once with RESENDS = false: Program() never deadlock;
}

#[test]
fn none_of_them_gets_a_warning() {
    let systems = [mutex::system(), semaphore::system(), channel::system(), rw_lock::system()];
    let more = [condvar::system(), barrier::system(), wait_group::system(), lossy_link::system()];
    for system in systems.into_iter().chain(more) {
        assert_eq!(system.warnings(), []);
    }
}

#[test]
fn an_instantiation_is_an_ordinary_type() {
    use channel::{Jobs, JobsPort};
    let (empty, one) = (Jobs { len: 0, open: true }, Jobs { len: 1, open: true });
    assert!(empty.step(JobsPort::Send).eq([one]));
    assert_eq!(one.step(JobsPort::Ended).len(), 0);
}
