// What the flag bus promises, whatever its controllers ask for and whenever it is reset.
// `stations.svh` instantiates the emitted Verilog, with machine numbers 1 to N.
module proof #(parameter N = 2, parameter WAIT = 5, parameter WAIT_WITH_TIME_OUTS = 9) (
    input clock, input reset, input [N-1:0] write, input [7*N-1:0] message);

  wire busy;
  wire [3:0] machine;
  wire [N-1:0] owners, request, written, failed;
  wire [4*N-1:0] flags;
  // Registers inside the design. Induction needs to know that they agree with those below.
  wire [N-1:0] pending, favoured, own, own_written, answering;
  wire [2:0] bus_waited;
  wire [7*N-1:0] held;
  `include "stations.svh"

  // The writes that have been asked for and have not ended.
  reg [N-1:0] open, slowed;
  reg [7*N-1:0] asked;
  reg [7*N-1:0] age;
  reg [4*N-1:0] flags_before;
  wire unanswerable = busy && (machine == 0 || machine > N);
  // The cycles of this transfer so far, and the station whose turn comes next.
  reg [2:0] phase;
  reg [3:0] next_before, next;
  integer s;

  always @(posedge clock) begin
    flags_before <= reset ? 0 : flags;
    phase <= busy && !reset ? phase + 1 : 0;
    next_before <= reset ? 0 : next;
    for (s = 0; s < N; s = s + 1) begin
      open[s] <= !reset && (open[s] ? !written[s] && !failed[s] : write[s]);
      if (!open[s]) asked[7*s +: 7] <= message[7*s +: 7];
      age[7*s +: 7] <= open[s] ? age[7*s +: 7] + 1 : 0;
      slowed[s] <= open[s] && (slowed[s] || unanswerable);
    end
  end

  always @* begin
    next = next_before;
    for (s = 0; s < N; s = s + 1) if (owners[s]) next = (s + 1) % N;
  end

  // A flag changes in the cycle in which a write to it ends, and in no other. A remote write wins.
  genvar f, from;
  wire [4*N-1:0] flag_is_right;
  for (f = 0; f < 4*N; f = f + 1) begin
    wire [N-1:0] hits, levels;
    for (from = 0; from < N; from = from + 1) begin
      assign hits[from] = written[from] && asked[7*from +: 6] == 16 * (f % 4) + f / 4 + 1;
      assign levels[from] = asked[7*from + 6];
    end
    wire [N-1:0] remote = hits & ~(1 << f / 4);
    assign flag_is_right[f] = flags[f] == (remote ? |(remote & levels) : hits ? levels[f / 4] : flags_before[f]);
  end

  genvar g;
  wire [N-1:0] ends_rightly, in_time, agrees, will_be_in_time;
  for (g = 0; g < N; g = g + 1) begin
    wire [3:0] to = asked[7*g +: 4];
    wire exists = to != 0 && to <= N;
    assign ends_rightly[g] = (!written[g] || open[g] && exists) && (!failed[g] || open[g] && !exists);
    wire [7:0] waited = age[7*g +: 7];
    assign in_time[g] = !open[g] || waited <= (slowed[g] ? WAIT_WITH_TIME_OUTS : WAIT);
    assign agrees[g] = pending[g] == open[g] && request[g] == (open[g] && to != g + 1)
        && (!open[g] || held[7*g +: 7] == asked[7*g +: 7]) && (!owners[g] || request[g])
        && favoured[g] == (next_before != 0 && g >= next_before)
        && answering[g] == (busy && phase == 1 && machine == g + 1)
        && own[g] == (open[g] && !request[g] && waited == 0)
        && own_written[g] == (open[g] && !request[g] && waited == 1);

    // The most cycles that its write can still take: this transfer, the turns before its own, and that.
    wire [3:0] turns = g >= next ? g - next : g + N - next;
    wire [7:0] left = owners[g] ? 1 - phase : (busy ? 2 - phase : 0) + 3 * turns + 2;
    wire [7:0] left_slowed = owners[g] ? 3 - phase : (busy ? 4 - phase : 0) + 5 * turns + 4;
    assign will_be_in_time[g] = !request[g] ? !open[g] || waited <= 1
        : waited + left_slowed <= WAIT_WITH_TIME_OUTS && (slowed[g] || unanswerable || waited + left <= WAIT);
  end

  (* keep *) wire one_owner = (owners & (owners - 1'b1)) == 0 && busy == (owners != 0);
  (* keep *) wire applied_once = &flag_is_right && &ends_rightly;
  (* keep *) wire served_in_time = &in_time;
  (* keep *) wire consistent = &agrees && &will_be_in_time && next_before < N
      && (!busy || phase <= (unanswerable ? 3 : 1)) && bus_waited == (busy ? (1 << phase) - 1 : 0);
endmodule
