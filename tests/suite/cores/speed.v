// Offers the beats of facts.hex without a pause, and prints the cycles and the results.
module bench;
    `include "bench.vh"
    // The end bit, the relation and two values, in 16 bits each.
    reg [63:0] beats [0:`BEATS - 1];
    integer sent = 0, cycles = 0;
    wire [63:0] beat = beats[sent];
    wire ready, deciding, valid, is_end;
    wire signed [`VALUE_BITS - 1:0] cart, work, station;
    dispatch core (.clock(clock), .reset(reset), .fact_valid(sent < `BEATS), .fact_ready(ready),
        .fact_end(beat[48]), .fact_relation(beat[32 +: 3]), .fact_value0(beat[16 +: `VALUE_BITS]),
        .fact_value1(beat[0 +: `VALUE_BITS]), .result_valid(valid), .result_ready(1'b1),
        .result_end(is_end), .result_value0(cart), .result_value1(work), .result_value2(station),
        .status_deciding(deciding));

    always @(posedge clock) if (!reset) begin
        if (ready) sent <= sent + 1;
        if (ready || deciding || sent > 0 && sent < `BEATS) cycles <= cycles + 1;
        if (valid && !is_end) $display("%0d\t%0d\t%0d", cart, work, station);
    end

    initial begin
        $readmemh("facts.hex", beats);
        restart;
        `AWAIT(is_end);
        $display("cycles %0d", cycles);
        finish;
    end
endmodule
