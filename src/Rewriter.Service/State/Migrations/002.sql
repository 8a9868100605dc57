-- Rewriter 1.0.0 could publish a wrong document, so every client gets a run. Its stored document is served until that succeeds.
-- A run that is queued already becomes this one: it goes now, and has all its attempts before it.
-- SQLite needs the WHERE to tell ON CONFLICT from a join's ON.

INSERT INTO rewriter_runs (client, cause, state, queued_at, not_before)
SELECT name, 'upgrade', 'queued', {now}, {now} FROM rewriter_clients WHERE TRUE ORDER BY name
ON CONFLICT (client) WHERE state = 'queued' DO UPDATE SET cause = 'upgrade', attempts = 0, not_before = {now};
