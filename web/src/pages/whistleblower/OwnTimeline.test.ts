import { expect, test } from "vitest";
import { stagesOf } from "./OwnTimeline";

const DAY = "2026-01-01T12:00:00Z";

test.each([
  [{ status: "open" }, [true, true, false, false]],
  [{ status: "closed" }, [true, true, true]],
  [{ status: "closed", feedback_at: DAY }, [true, true, true, true]],
])("no stage that is still to come stands before one that was reached: %j", (report, reached) => {
  expect(stagesOf({ created_at: DAY, acknowledge_due_at: DAY, ...report }).map((stage) => stage.reached)).toEqual(
    reached,
  );
});
