// `reach` is the closure of `track`, without the places that are `closed`.
module bench;
    `include "bench.vh"
    localparam TRACK = 0, CLOSED = 1, REACH = 0, BELOW = 1;
    reg fact_valid = 0, fact_end = 0, result_ready = 0;
    reg [1:0] fact_relation = 0;
    reg signed [15:0] fact_value0 = 0, fact_value1 = 0;
    wire fact_ready, result_valid, result_end, result_relation, status_ready, status_deciding;
    wire signed [15:0] result_value0, result_value1;
    wire [3:0] result_fault;
    routes core (.*);
    wire [41:0] outputs = {fact_ready, result_valid, result_end, result_relation, status_ready,
        status_deciding, result_value0, result_value1, result_fault};

    integer seed = 1, results, fault, phase;
    // Bit 4a + b is reach(a, b).
    reg [15:0] reach;
    integer below;

    task send(input is_end, input [1:0] relation, input integer first, input integer second);
        begin
            while ($random(seed) & 1) pause(1);
            {fact_valid, fact_end, fact_relation} = {1'b1, is_end, relation};
            fact_value0 = first;
            fact_value1 = second;
            `AWAIT(fact_ready);
            pause(1);
            fact_valid = 0;
        end
    endtask

    // The end beat's relation is ignored.
    task send_tracks;
        begin
            send(0, TRACK, 0, 1);
            send(0, TRACK, 1, 2);
            send(0, TRACK, 2, 3);
            send(0, CLOSED, 3, 77);
            send(0, CLOSED, -5, 0);
            send(1, 3, 0, 0);
        end
    endtask

    task receive;
        begin
            {results, reach, below} = 0;
            fault = -1;
            while (fault < 0) begin
                result_ready = $random(seed);
                if (result_valid && result_ready) begin
                    if (result_end) fault = result_fault;
                    else if (result_relation == BELOW) below = result_value0;
                    else reach[4 * result_value0 + result_value1] = 1;
                    results = results + !result_end;
                end
                pause(1);
            end
            result_ready = 0;
        end
    endtask

    task decide_tracks;
        begin
            send_tracks;
            receive;
            `EXPECT(fault == 0 && results == 4 && reach == 16'h0046 && below == -6);
        end
    endtask

    initial begin
        restart;
        `EXPECT(outputs == 0);
        decide_tracks;
        `EXPECT(status_ready);

        send(1, 0, 0, 0);
        receive;
        `EXPECT(fault == 0 && results == 0);

        send(0, 3, 0, 0);
        send_tracks;
        receive;
        `EXPECT(fault == 9 && results == 0);
        decide_tracks;

        send(0, CLOSED, -32768, 0);
        send_tracks;
        receive;
        `EXPECT(fault == 3 && results == 0);
        decide_tracks;

        // A reset leaves nothing of a decision, however far it has come.
        for (phase = 0; phase < 150; phase = phase + 1) begin
            send_tracks;
            result_ready = 1;
            pause(phase);
            restart;
            result_ready = 0;
            while (!status_ready) begin
                `EXPECT(outputs == 0);
                pause(1);
            end
        end
        decide_tracks;
        finish;
    end
endmodule
