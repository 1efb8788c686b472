//! A real bounded channel on `Mutex` and `Condvar`, driven by its design. Six bugs can be switched on.
//!
//! Each call runs on a thread of its own. The test then waits until every thread has returned or is
//! blocked, and the design says whether a blocked one should have gone on. Nothing here sleeps.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use cl::run::{Coverage, Design, Failure, Id, Subject};
use design::{CAP, Consumer, Event, Producer, Queue};
use real::{Bug, Channel, Outcome};
use watched::Threads;

cl::cl! {
    mod design;

    const CAP = 2;

    component Queue {
        var len: 0..=CAP = 0;
        var open: bool = true;
        on push if open && len < CAP { len += 1 }
        on refuse if !open;
        on pop if len > 0 { len -= 1 }
        on end if !open && len == 0;
        may on close if open { open = false }
    }
    // A call is an event of its own, so that the monitor knows who waits.
    component Producer {
        states idle, sending;
        may idle -call-> sending;
        may sending -stir-> sending;
        sending -done-> idle;
    }
    component Consumer {
        states idle, receiving;
        may idle -call-> receiving;
        may receiving -stir-> receiving;
        receiving -done-> idle;
    }

    interaction Send(any Producer.call);
    interaction Recv(any Consumer.call);
    interaction Close(any Queue.close);
    /// A spurious wake-up.
    interaction StirProducer(any Producer.stir);
    /// A spurious wake-up.
    interaction StirConsumer(any Consumer.stir);

    interaction Sent(any Producer.done, any Queue.push);
    interaction Refused(any Producer.done, any Queue.refuse);
    interaction Received(any Consumer.done, any Queue.pop);
    interaction Ended(any Consumer.done, any Queue.end);

    rule Pipe() <- Queue(_) * repeat 1.. { Producer@idle(_) } * repeat 1.. { Consumer@idle(_) };

    prove closing_frees_consumers:
        Pipe() never forever Queue[!open](_) * Consumer@receiving(_);
}

/// A `Condvar` that tells the test exactly who is blocked. Real code would import it under
/// `#[cfg(test)]`, in place of that of `std`.
mod watched {
    use std::sync::{self, Arc, Mutex, MutexGuard};
    use std::thread::{self, JoinHandle, ThreadId};

    #[derive(Default)]
    pub struct Threads {
        counts: Mutex<Counts>,
        quiet: sync::Condvar,
    }

    #[derive(Default)]
    struct Counts {
        /// The threads that have not returned.
        alive: usize,
        /// Those that wait and have not been notified, each with the name of its condition.
        blocked: Vec<(ThreadId, &'static str)>,
    }

    impl Threads {
        pub fn spawn(self: &Arc<Self>, job: impl FnOnce() + Send + 'static) -> JoinHandle<()> {
            /// A thread that panics stops counting too.
            struct Alive(Arc<Threads>);
            impl Drop for Alive {
                fn drop(&mut self) {
                    self.0.update(|counts| counts.alive -= 1);
                }
            }
            self.update(|counts| counts.alive += 1);
            let alive = Alive(Arc::clone(self));
            thread::spawn(move || {
                let _alive = alive;
                job();
            })
        }

        /// Returns when every thread is blocked. A thread stops counting as blocked when it is
        /// notified, and not when it next runs, so no delay can make this return early.
        pub fn await_quiet(&self) {
            let counts = self.counts.lock().unwrap();
            drop(self.quiet.wait_while(counts, |counts| counts.blocked.len() < counts.alive));
        }

        fn update(&self, change: impl FnOnce(&mut Counts)) {
            let mut counts = self.counts.lock().unwrap();
            change(&mut counts);
            if counts.blocked.len() == counts.alive {
                drop(counts);
                self.quiet.notify_all();
            }
        }
    }

    /// Notify it while you hold the mutex that its waiters use.
    pub struct Condvar {
        name: &'static str,
        inner: sync::Condvar,
        threads: Arc<Threads>,
    }

    impl Condvar {
        pub fn new(name: &'static str, threads: &Arc<Threads>) -> Self {
            Self { name, inner: sync::Condvar::new(), threads: Arc::clone(threads) }
        }

        pub fn wait<'a, T>(&self, guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
            let me = (thread::current().id(), self.name);
            self.threads.update(|counts| counts.blocked.push(me));
            let is_blocked = |_: &mut T| self.threads.counts.lock().unwrap().blocked.contains(&me);
            self.inner.wait_while(guard, is_blocked).unwrap()
        }

        pub fn notify_one(&self) {
            let mut is_first = true;
            self.wake(|_| std::mem::take(&mut is_first));
        }

        pub fn notify_all(&self) {
            self.wake(|_| true);
        }

        pub fn wake(&self, mut is_woken: impl FnMut(ThreadId) -> bool) {
            let blocked = &mut self.threads.counts.lock().unwrap().blocked;
            blocked.retain(|&(thread, name)| !(name == self.name && is_woken(thread)));
            self.inner.notify_all();
        }
    }
}

/// The code under test. It knows nothing of `cl`, and only tells a hook what it does.
mod real {
    use std::collections::VecDeque;
    use std::sync::{Arc, Mutex};
    use std::thread::ThreadId;

    use super::watched::{Condvar, Threads};

    #[derive(Clone, Copy, Debug, PartialEq)]
    pub enum Bug {
        SendDoesNotNotify,
        RecvNotifiesTheWrongCondvar,
        IfForWhile,
        CloseNotifiesOne,
        CapacityOffByOne,
        CloseLosesItems,
    }

    pub enum Outcome {
        Done,
        Closed,
    }

    pub struct Channel<T> {
        capacity: usize,
        state: Mutex<State<T>>,
        not_full: Condvar,
        not_empty: Condvar,
        bug: Option<Bug>,
    }

    struct State<T> {
        items: VecDeque<T>,
        open: bool,
    }

    /// Each `hook` is called under the lock, and so in the order in which things happen.
    impl<T> Channel<T> {
        pub fn new(capacity: usize, bug: Option<Bug>, threads: &Arc<Threads>) -> Self {
            Self {
                capacity: capacity + usize::from(bug == Some(Bug::CapacityOffByOne)),
                state: Mutex::new(State { items: VecDeque::new(), open: true }),
                not_full: Condvar::new("not full", threads),
                not_empty: Condvar::new("not empty", threads),
                bug,
            }
        }

        /// Waits for room. Gives the item back once the channel is closed.
        pub fn send(&self, item: T, hook: impl FnOnce(Outcome)) -> Result<(), T> {
            let mut state = self.state.lock().unwrap();
            while state.open && state.items.len() >= self.capacity {
                state = self.not_full.wait(state);
                if self.bug == Some(Bug::IfForWhile) {
                    break;
                }
            }
            if !state.open {
                hook(Outcome::Closed);
                return Err(item);
            }
            state.items.push_back(item);
            hook(Outcome::Done);
            if self.bug != Some(Bug::SendDoesNotNotify) {
                self.not_empty.notify_one();
            }
            Ok(())
        }

        /// Waits for an item. Gives none once the channel is closed and empty.
        pub fn recv(&self, hook: impl FnOnce(Outcome)) -> Option<T> {
            let mut state = self.state.lock().unwrap();
            while state.open && state.items.is_empty() {
                state = self.not_empty.wait(state);
            }
            let is_lost = !state.open && self.bug == Some(Bug::CloseLosesItems);
            let item = if is_lost { None } else { state.items.pop_front() };
            hook(if item.is_some() { Outcome::Done } else { Outcome::Closed });
            match self.bug {
                Some(Bug::RecvNotifiesTheWrongCondvar) => self.not_empty.notify_one(),
                _ => self.not_full.notify_one(),
            }
            item
        }

        pub fn close(&self) {
            let mut state = self.state.lock().unwrap();
            state.open = false;
            for waiters in [&self.not_full, &self.not_empty] {
                match self.bug {
                    Some(Bug::CloseNotifiesOne) => waiters.notify_one(),
                    _ => waiters.notify_all(),
                }
            }
        }

        /// Wakes a thread for no reason, as the operating system may.
        pub fn stir(&self, thread: ThreadId) {
            let _state = self.state.lock().unwrap();
            self.not_full.wake(|other| other == thread);
            self.not_empty.wake(|other| other == thread);
        }
    }
}

/// One fresh channel, with the threads that call it.
struct Harness {
    channel: Arc<Channel<()>>,
    queue: Id<Queue>,
    threads: Arc<Threads>,
    /// The latest call of each producer and consumer, by the index of its id.
    calls: HashMap<usize, JoinHandle<()>>,
    events: Arc<Mutex<Vec<Event>>>,
}

impl Subject<Event> for Harness {
    fn answer(&mut self, input: Event) -> Vec<Event> {
        self.events.lock().unwrap().push(input);
        let (channel, events, queue) = (self.channel.clone(), self.events.clone(), self.queue);
        let report = move |done: Event, closed: Event| {
            move |outcome| match outcome {
                Outcome::Done => events.lock().unwrap().push(done),
                Outcome::Closed => events.lock().unwrap().push(closed),
            }
        };
        match input {
            Event::Send(id) => {
                let hook = report(Event::Sent(id, queue), Event::Refused(id, queue));
                self.calls
                    .insert(id.index(), self.threads.spawn(move || _ = channel.send((), hook)));
            }
            Event::Recv(id) => {
                let hook = report(Event::Received(id, queue), Event::Ended(id, queue));
                self.calls.insert(id.index(), self.threads.spawn(move || _ = channel.recv(hook)));
            }
            Event::Close(_) => channel.close(),
            Event::StirProducer(id) => channel.stir(self.calls[&id.index()].thread().id()),
            Event::StirConsumer(id) => channel.stir(self.calls[&id.index()].thread().id()),
            other => unreachable!("{other} has no `may` move, so it is no input"),
        }
        self.threads.await_quiet();
        std::mem::take(&mut self.events.lock().unwrap())
    }
}

impl Drop for Harness {
    /// Lets the blocked threads go, even if `close` has a bug.
    fn drop(&mut self) {
        self.channel.close();
        self.calls.values().for_each(|call| self.channel.stir(call.thread().id()));
        self.calls.drain().for_each(|(_, call)| call.join().unwrap());
    }
}

fn two_producers_and_two_consumers() -> Design<Event> {
    let wanted = design::checks::closing_frees_consumers().design();
    wanted.count::<Producer>(2).count::<Consumer>(2).build().unwrap()
}

fn drive(design: &Design<Event>, bug: Option<Bug>) -> Result<Coverage, Failure<Event>> {
    design.drive(|| {
        let (threads, calls, events) = Default::default();
        let channel = Arc::new(Channel::new(CAP.into(), bug, &threads));
        Harness { channel, queue: design.ids()[0], threads, calls, events }
    })
}

/// Each bug, with what its failure says and the fewest inputs that show it.
const BUGS: [(Bug, &str, usize); 6] = [
    (Bug::SendDoesNotNotify, "(receiving) owes Received(", 2),
    (Bug::RecvNotifiesTheWrongCondvar, "(sending) owes Sent(", 4),
    (Bug::IfForWhile, "(len = 2, open = true) has no move on `push`", 4),
    (Bug::CloseNotifiesOne, " owes ", 3),
    (Bug::CapacityOffByOne, "(len = 2, open = true) has no move on `push`", 3),
    (Bug::CloseLosesItems, "open = false) has no move on `end`", 3),
];

fn catch_each_bug() {
    for (bug, symptom, fewest) in BUGS {
        let failure = drive(&two_producers_and_two_consumers(), Some(bug)).unwrap_err();
        println!("With {bug:?}, {failure}\n");
        assert!(failure.to_string().contains(symptom));
        assert_eq!(failure.inputs().len(), fewest);
    }
}

/// Twenty drivers run at once, so that threads are delayed as on a busy machine.
fn pass_the_right_channel(rounds_each: usize) {
    const DRIVERS: usize = 20;
    let design = &two_producers_and_two_consumers();
    let round = || {
        // The open channel rests in three markings each with nobody waiting, with consumers waiting,
        // and with producers waiting. The closed one rests in three, and cannot be closed again.
        let Coverage { markings, tried, untried, .. } = drive(design, None).unwrap();
        assert_eq!((markings, tried, untried), (9 + 3, 9 * 5 + 3 * 4, 0));
    };
    thread::scope(|scope| {
        (0..DRIVERS).for_each(|_| _ = scope.spawn(|| (0..rounds_each).for_each(|_| round())));
    });
    println!("The right channel passed {} times.", DRIVERS * rounds_each);
}

fn main() {
    catch_each_bug();
    pass_the_right_channel(1);
}

#[test]
fn each_of_the_six_bugs_is_caught() {
    catch_each_bug();
}

#[test]
fn the_right_channel_passes_a_thousand_times() {
    pass_the_right_channel(50);
}
