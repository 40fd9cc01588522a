-- Posts the file that is its first argument, and expects 200 with as many bytes as its second. The
-- third is the media type.

local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  wrk.method = "POST"
  wrk.body = io.open(args[1], "rb"):read("*a")
  wrk.headers["Authorization"] = os.getenv("AUTHORIZATION")
  wrk.headers["Content-Type"] = args[3]
  expected = tonumber(args[2])
  wrong = 0
end

function response(status, _, body)
  if status ~= 200 or #body ~= expected then
    wrong = wrong + 1
  end
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    '\n{"requests": %d, "p50": %f, "p99": %f, "wrong": %d, "failed": %d}',
    summary.requests, latency:percentile(50) / 1000, latency:percentile(99) / 1000,
    threads[1]:get("wrong"), errors.connect + errors.read + errors.write + errors.timeout))
end
