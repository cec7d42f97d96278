//! The conductor: takes the rule controller through one decision after another.

use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Stage {
    /// The engine empties its tables.
    Clear,
    /// It takes the remembered facts, and then stores the constant ones.
    Restore,
    Prepare,
    Ready,
    /// It takes the inputs.
    Feed,
    Decide,
    /// It waits for the rows that a procedure keeps.
    Choose,
    /// An end beat is on its way to the engine.
    Release,
    Send,
    Finish,
}

impl Carried for Stage {}

/// The outputs that are not named for a stage are high for one cycle.
#[derive(LogicBlock)]
pub struct Conductor {
    pub clock: ClockIn,
    pub reset: Bus<In, Bit>,
    /// The engine wants facts.
    pub loading: Bus<In, Bit>,
    pub pending: Bus<In, Bit>,
    pub group: Bus<In>,
    pub restored: Bus<In, Bit>,
    pub fed: Bus<In, Bit>,
    pub chosen: Bus<In, Bit>,
    pub sent: Bus<In, Bit>,
    pub ended: Bus<In, Bit>,
    pub faulted: Bus<In, Bit>,

    pub restoring: Bus<Out, Bit>,
    pub ready: Bus<Out, Bit>,
    pub feeding: Bus<Out, Bit>,
    pub choosing: Bus<Out, Bit>,
    pub sending: Bus<Out, Bit>,
    /// The end beat. Sweep 1 is the first group's word of the directory.
    pub releasing: Bus<Out, Bit>,
    pub release_ready: Bus<In, Bit>,
    pub release_scan: Bus<Out>,

    pub started: Bus<Out, Bit>,
    pub choose: Bus<Out, Bit>,
    pub commit: Bus<Out, Bit>,
    pub discard: Bus<Out, Bit>,
    pub finished: Bus<Out, Bit>,

    stage: Register<Stage>,
    after_release: Register<Stage>,
    scan: Register,
    /// `loading`, late enough for the router to have passed on what was reported before.
    loading_late: Delay<Bit>,
    was_loading: Register<Bit>,
    asked: Register<Bit>,
    in_restore: Register<Bit>,
    in_feed: Register<Bit>,
    in_choose: Register<Bit>,
    in_send: Register<Bit>,
    in_release: Register<Bit>,
    starts: Register<Bit>,
    chooses: Register<Bit>,
    commits: Register<Bit>,
    discards: Register<Bit>,
    finishes: Register<Bit>,
}

impl Conductor {
    pub fn new(groups: usize) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            loading: Bus::default(),
            pending: Bus::default(),
            group: Bus::new(bits_for(groups)),
            restored: Bus::default(),
            fed: Bus::default(),
            chosen: Bus::default(),
            sent: Bus::default(),
            ended: Bus::default(),
            faulted: Bus::default(),
            restoring: Bus::default(),
            ready: Bus::default(),
            feeding: Bus::default(),
            choosing: Bus::default(),
            sending: Bus::default(),
            releasing: Bus::default(),
            release_ready: Bus::default(),
            release_scan: Bus::new(bits_for(groups)),
            started: Bus::default(),
            choose: Bus::default(),
            commit: Bus::default(),
            discard: Bus::default(),
            finished: Bus::default(),
            stage: Register::default(),
            after_release: Register::default(),
            scan: Register::new(bits_for(groups)),
            loading_late: Delay::by(2),
            was_loading: Register::default(),
            asked: Register::default(),
            in_restore: Register::default(),
            in_feed: Register::default(),
            in_choose: Register::default(),
            in_send: Register::default(),
            in_release: Register::default(),
            starts: Register::default(),
            chooses: Register::default(),
            commits: Register::default(),
            discards: Register::default(),
            finishes: Register::default(),
        }
    }
}

impl Logic for Conductor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, after_release, scan, asked);
        dff_setup!(self, clock, in_restore, in_feed, in_choose, in_send, in_release);
        clock!(
            self,
            clock,
            loading_late,
            was_loading,
            starts,
            chooses,
            commits,
            discards,
            finishes
        );
        self.starts.d.next = false;
        self.chooses.d.next = false;
        self.commits.d.next = false;
        self.discards.d.next = false;
        self.finishes.d.next = false;

        self.loading_late.d.next = self.loading.val();
        self.was_loading.d.next = self.loading_late.q.val();
        if self.in_release.q.val() {
            self.asked.d.next = false;
        } else if self.loading_late.q.val() && !self.was_loading.q.val() {
            self.asked.d.next = true;
        }

        match self.stage.q.val() {
            Stage::Clear => {
                self.scan.d.next = 0.into();
                self.after_release.d.next = Stage::Prepare;
                if self.asked.q.val() {
                    self.stage.d.next = Stage::Restore;
                    self.in_restore.d.next = true;
                }
            }
            Stage::Restore => {
                if self.restored.val() {
                    self.stage.d.next = Stage::Release;
                    self.in_restore.d.next = false;
                    self.in_release.d.next = true;
                }
            }
            Stage::Prepare => {
                if self.asked.q.val() {
                    self.stage.d.next = Stage::Ready;
                }
            }
            Stage::Ready => {
                self.scan.d.next = self.group.val() + 1;
                self.after_release.d.next = Stage::Decide;
                if self.pending.val() {
                    self.stage.d.next = Stage::Feed;
                    self.in_feed.d.next = true;
                    self.starts.d.next = true;
                }
            }
            Stage::Feed => {
                if self.fed.val() {
                    self.stage.d.next = Stage::Release;
                    self.in_feed.d.next = false;
                    self.in_release.d.next = true;
                }
            }
            Stage::Decide => {
                self.scan.d.next = 0.into();
                if self.ended.val() && self.faulted.val() {
                    self.stage.d.next = Stage::Finish;
                    self.discards.d.next = true;
                } else if self.ended.val() {
                    self.stage.d.next = Stage::Send;
                    self.in_send.d.next = true;
                    self.commits.d.next = true;
                    self.chooses.d.next = true;
                } else if self.asked.q.val() {
                    self.stage.d.next = Stage::Choose;
                    self.in_choose.d.next = true;
                    self.chooses.d.next = true;
                }
            }
            Stage::Choose => {
                if self.chosen.val() {
                    self.stage.d.next = Stage::Release;
                    self.in_choose.d.next = false;
                    self.in_release.d.next = true;
                }
            }
            Stage::Release => {
                if self.release_ready.val() {
                    self.stage.d.next = self.after_release.q.val();
                    self.in_release.d.next = false;
                }
            }
            Stage::Send => {
                if self.chosen.val() {
                    self.stage.d.next = Stage::Finish;
                    self.in_send.d.next = false;
                }
            }
            _ => {
                if self.sent.val() {
                    self.stage.d.next = Stage::Clear;
                    self.finishes.d.next = true;
                }
            }
        }
        if self.reset.val() {
            self.stage.d.next = Stage::Clear;
            self.asked.d.next = false;
            self.was_loading.d.next = true;
            self.in_restore.d.next = false;
            self.in_feed.d.next = false;
            self.in_choose.d.next = false;
            self.in_send.d.next = false;
            self.in_release.d.next = false;
            self.commits.d.next = false;
            self.chooses.d.next = false;
        }

        self.restoring.next = self.in_restore.q.val();
        self.ready.next = self.stage.q.val() == Stage::Ready;
        self.feeding.next = self.in_feed.q.val();
        self.choosing.next = self.in_choose.q.val();
        self.sending.next = self.in_send.q.val();
        self.releasing.next = self.in_release.q.val();
        self.release_scan.next = self.scan.q.val();
        self.started.next = self.starts.q.val();
        self.choose.next = self.chooses.q.val();
        self.commit.next = self.commits.q.val();
        self.discard.next = self.discards.q.val();
        self.finished.next = self.finishes.q.val();
    }
}
