import { NoAnswerError } from "./admin-client.js";

/** Works through all items in turn, though the server refuses some. Then it rejects as the first of those did. */
export async function attemptEach<Item>(items: Iterable<Item>, work: (item: Item) => Promise<unknown>): Promise<void> {
  const failures: unknown[] = [];
  for (const item of items) {
    await work(item).catch((error: unknown) => {
      if (error instanceof NoAnswerError) throw error;
      failures.push(error);
    });
  }
  if (failures.length > 0) throw failures[0];
}
