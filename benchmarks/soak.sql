-- What each pgbench client of the soak suite runs. The suite fills `soak_rows` and `soak_calls`.

CREATE TABLE soak_rows (id serial PRIMARY KEY, name text, geom geometry, d float8, is_valid boolean);
-- `query` gives rows of one column, `result`. `promise` is a condition on it and `geom`.
CREATE TABLE soak_calls (id serial PRIMARY KEY, name text, query text, promise text);
CREATE TABLE soak_jobs (id serial PRIMARY KEY, pass int, row_id int, call_id int);
CREATE SEQUENCE soak_next;
CREATE UNLOGGED TABLE soak_log (
    job_id int, backend int, outcome text, is_sound boolean, was_cancelled boolean, megabytes float8
);

-- A digest of the results, and whether GEOS confirms them. A refusal is an outcome too.
CREATE FUNCTION soak_outcome(
    source soak_rows, task soak_calls, OUT outcome text, OUT is_sound boolean
) LANGUAGE plpgsql SET client_min_messages = error AS $$
BEGIN
    EXECUTE format(
        'SELECT md5(coalesce(string_agg(md5(result::text), %L), %1$L)),
            coalesce(bool_and(result IS NULL OR (%s)), true)
        FROM (SELECT $1 geom, $2 d, $3 is_valid) source, LATERAL (%s OFFSET 0) results (result)',
        '', task.promise, task.query)
    INTO outcome, is_sound USING source.geom, source.d, source.is_valid;
EXCEPTION WHEN OTHERS THEN
    outcome := SQLSTATE || ' ' || SQLERRM;
    is_sound := SQLSTATE IN ('22023', '54000');
END
$$;

-- Repeats a call until it is cancelled. A cancel outside this block would end the pgbench client,
-- so the backend asks for it from within, and says how many milliseconds to wait.
CREATE FUNCTION soak_until_cancelled(job_id int, source soak_rows, task soak_calls) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('application_name', format(
        'cancel %s %s', job_id, round(random() * (5 + ST_NPoints(source.geom) / 100))), true);
    BEGIN
        LOOP
            PERFORM soak_outcome(source, task);
        END LOOP;
    EXCEPTION WHEN query_canceled THEN
        -- A cancel inside GEOS strikes twice: PostGIS raises it, and leaves the server's flag set.
        PERFORM pg_sleep(0.001);
    END;
EXCEPTION WHEN query_canceled THEN
END
$$;

-- Without the heap that is free but not given back, of which GEOS leaves hundreds of megabytes.
CREATE FUNCTION soak_megabytes() RETURNS float8 LANGUAGE plpython3u AS $$
import ctypes
ctypes.CDLL(None).malloc_trim(0)
with open("/proc/self/status") as status:
    return int(status.read().split("RssAnon:")[1].split()[0]) / 1024
$$;

CREATE FUNCTION soak_step() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    job_id int := nextval('soak_next');
    job soak_jobs := (SELECT j FROM soak_jobs j WHERE id = job_id);
    source soak_rows := (SELECT r FROM soak_rows r WHERE id = job.row_id);
    task soak_calls := (SELECT c FROM soak_calls c WHERE id = job.call_id);
    -- Large rows are few, and a cancel has more places to strike in them.
    is_doomed boolean := job.pass > 1
        AND random() < CASE WHEN ST_NPoints(source.geom) > 1000 THEN 0.3 ELSE 0.02 END;
BEGIN
    IF job.id IS NULL THEN
        RETURN;
    ELSIF is_doomed THEN
        PERFORM soak_until_cancelled(job.id, source, task);
    END IF;
    INSERT INTO soak_log
    SELECT job.id, pg_backend_pid(), outcome, is_sound, is_doomed,
        CASE WHEN job.id % 100 = 0 THEN soak_megabytes() END
    FROM soak_outcome(source, task);
END
$$;
