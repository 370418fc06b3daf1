package bridge

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

type reply struct {
	ID       json.RawMessage
	Result   json.RawMessage
	Error    *failure
	Progress *facility.Progress
}

// brief is the id and either the error code or the start of the result.
func (m reply) brief() string {
	if m.Error != nil {
		return fmt.Sprintf("%s %s", m.ID, m.Error.Code)
	}
	return fmt.Sprintf("%s %.300s", m.ID, m.Result)
}

// exchange sends all the requests and ends the input. It checks that each line of output is one message.
func exchange(t *testing.T, limit int, requests ...string) (answers, progress []reply) {
	t.Helper()
	var out bytes.Buffer
	if err := newServer(strings.NewReader(strings.Join(requests, "\n")), &out, "1.2.3", limit).serve(t.Context()); err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(out.Bytes()) {
		var m reply
		if err := json.Unmarshal(line, &m); err != nil {
			t.Fatalf("%v in %.200q", err, line)
		}
		if m.Progress != nil {
			progress = append(progress, m)
		} else {
			answers = append(answers, m)
		}
	}
	return answers, progress
}

func checkAnswers(t *testing.T, answers []reply, want ...string) {
	t.Helper()
	if len(answers) != len(want) {
		t.Fatalf("%d answers, want %d", len(answers), len(want))
	}
	for i, answer := range answers {
		if !strings.HasPrefix(answer.brief(), want[i]) {
			t.Errorf("answer %d is %s (%v), want %s", i, answer.brief(), answer.Error, want[i])
		}
	}
}

func decode[T any](t *testing.T, m reply) (value T) {
	t.Helper()
	if err := json.Unmarshal(m.Result, &value); err != nil {
		t.Fatalf("%v: %v", err, m.Error)
	}
	return value
}

func inlinePoints(n int) string {
	random := rand.New(rand.NewPCG(1, 2))
	features := make([]string, n)
	for i := range features {
		features[i] = fmt.Sprintf(`{"type":"Feature","properties":{"name":"Zoë\n%d"},"geometry":{"type":"Point","coordinates":[%.5f,%.5f]}}`,
			i, 10+random.Float64(), 50+random.Float64())
	}
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
}

const (
	stores = `"input": "../samples/stores.geojson"`
	hello  = `{"protocol":1,"version":"1.2.3"}`
)

func TestBadRequestsGetAnErrorAndTheNextIsAnswered(t *testing.T) {
	var requests, want []string
	for _, c := range [][2]string{
		{"\uFEFF" + `{"id": 1, "method": "hello"}` + "\r\n \n", "1 " + hello},
		{`hello`, "null bad_request"},
		{`[{"id": 2}]`, "null bad_request"},
		{`{"id": 3, "method": "hello"`, "3 bad_request"},
		{`{"id": 4, "method": "hello"} {}`, "4 bad_request"},
		{`{"id": [5], "method": "hello"}`, "null bad_request"},
		{"{\"id\": \"\xff\", \"method\": \"hello\"}", "null bad_request"},
		{`{"id": 6}`, "6 bad_request"},
		{`{"id": 7, "method": "cluster", "params": [1]}`, "7 bad_request"},
		{`{"id": 8, "params": ` + strings.Repeat("[", 50_000), "8 bad_request"},
		{`{"id": "nine", "method": "solve"}`, `"nine" unknown_method`},
		{`{"id": 10, "method": "cluster", "params": {"input": ` + inlinePoints(3000) + `}}`, "10 too_large"},
		{`{"id": 11, "method": "cluster"}`, "11 bad_params"},
		{`{"id": 12, "method": "cluster", "params": {` + stores + `, "k": 2, "colour": "red"}}`, "12 bad_params"},
		{`{"id": 13, "method": "cluster", "params": {` + stores + `, "k": 2.5}}`, "13 bad_params"},
		{`{"id": 14, "method": "cluster", "params": {` + stores + `, "k": {}}}`, "14 bad_params"},
		{`{"id": 15, "method": "cluster", "params": {"input": ["a", "b"], "k": 2}}`, "15 bad_params"},
		{`{"id": 16, "method": "cluster", "params": {` + stores + `, "k": 4, "existing": "-"}}`, "16 bad_params"},
		{`{"id": 17, "method": "cluster", "params": {"input": "nowhere.shp", "k": 2}}`, "17 bad_input"},
		{`{"id": 18, "method": "cluster", "params": {"input": {"type": "Nothing"}, "k": 2}}`, "18 bad_input"},
		{`{"id": 19, "method": "site-select", "params": {` + stores + `, "weights": "rent"}}`, "19 bad_input"},
		{`{"id": 20, "method": "cancel"}`, "20 bad_params"},
		{`{"id": 21, "method": "cancel", "params": {"id": 99}}`, `21 {"cancelled":false}`},
		{`{"method": "hello", "params": null}`, "null " + hello},
		{`{"method": "hello", "id": 9007199254740993}`, "9007199254740993 " + hello},
	} {
		requests, want = append(requests, c[0]), append(want, c[1])
	}
	answers, _ := exchange(t, 100_000, requests...)
	checkAnswers(t, answers, want...)
}

func TestLimitIsExact(t *testing.T) {
	const request = `{"id": 1, "method": "hello"}`
	answers, _ := exchange(t, len(request), request, request+" ", request)
	checkAnswers(t, answers, "1 "+hello, "1 too_large", "1 "+hello)
}

func TestInlineResultIsTheLibrarysPlan(t *testing.T) {
	layer := inlinePoints(300)
	answers, progress := exchange(t, requestLimit,
		`{"id": 1, "method": "site-select", "params": {"input": `+layer+`, "k": 5.0, "power": "1", "no-bound": true, "demand": null, "layers": ["sites", "links"]}}`)

	plan, err := facility.Run(t.Context(), facility.SiteSelect, facility.Options{
		Input: facility.Source{Path: "input", Reader: strings.NewReader(layer)},
		K:     5, Power: 1, NoBound: true, Layers: []string{"sites", "links"},
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var want strings.Builder
	if _, err := plan.Write(t.Context(), &want); err != nil {
		t.Fatal(err)
	}
	if string(answers[0].Result) != strings.ReplaceAll(want.String(), "\n", "") {
		t.Errorf("the answer differs: %s", answers[0].brief())
	}

	reached, stages := 0.0, map[string]bool{}
	for _, m := range progress {
		if string(m.ID) != "1" || m.Progress.Fraction < reached || m.Progress.Fraction > 1 {
			t.Errorf("after %v: %s %+v", reached, m.ID, m.Progress)
		}
		reached, stages[m.Progress.Stage] = m.Progress.Fraction, true
	}
	if !stages["search"] || !stages["write"] {
		t.Errorf("stages: %v", stages)
	}
}

func TestEveryMethod(t *testing.T) {
	folder := t.TempDir()
	answers, progress := exchange(t, requestLimit,
		fmt.Sprintf(`{"method": "cluster", "params": {%s, "k": 3, "quiet": true, "output": %q}}`, stores, folder),
		`{"method": "assign", "params": {`+stores+`, "quiet": true, "sites": `+inlinePoints(2)+`}}`,
		`{"method": "sweep", "params": {`+stores+`, "quiet": true, "from": 2, "to": 4}}`,
		`{"method": "inspect", "params": {"input": `+inlinePoints(7)+`}}`)
	if len(progress) > 0 {
		t.Errorf("quiet requests gave %d progress messages", len(progress))
	}

	written := decode[struct {
		Paths   []string
		Summary facility.Summary
	}](t, answers[0])
	if files, _ := filepath.Glob(filepath.Join(folder, "*")); written.Summary.Sites != 3 || len(files) == 0 || len(written.Paths) != len(files) {
		t.Errorf("cluster: %+v for the files %v", written, files)
	}
	if s := decode[struct{ Geokm facility.Summary }](t, answers[1]).Geokm; s.Sites != 2 || s.Points != 1200 {
		t.Errorf("assign: %+v", s)
	}
	if rows := decode[struct{ Summary facility.SweepSummary }](t, answers[2]).Summary.Rows; len(rows) != 3 || rows[2].Cost.Total >= rows[0].Cost.Total {
		t.Errorf("sweep: %+v", rows)
	}
	if d := decode[facility.Description](t, answers[3]); d.Points != 7 || len(d.Fields) != 1 {
		t.Errorf("inspect: %+v", d)
	}
}

// longRequest would go on far longer than a test waits.
func longRequest(id, output string) string {
	return fmt.Sprintf(`{"id": %s, "method": "site-select", "params": {"input": %s, "k": 2000, "epsilon": 1e-12, "output": %q}}`,
		id, inlinePoints(40_000), output)
}

func TestCancelEndsRunningAndWaitingRequests(t *testing.T) {
	folder := t.TempDir()
	in, requests := io.Pipe()
	replies, out := io.Pipe()
	go func() { out.CloseWithError(Serve(t.Context(), in, out, "1.2.3")) }()
	fmt.Fprintln(requests, longRequest("1", folder))

	var answers []reply
	cancelSent := false
	for lines := json.NewDecoder(replies); lines.More(); {
		var m reply
		if err := lines.Decode(&m); err != nil {
			t.Fatal(err)
		}
		if m.Progress == nil {
			answers = append(answers, m)
		} else if m.Progress.Stage == "search" && !cancelSent {
			cancelSent = true
			fmt.Fprintln(requests, longRequest(`"1"`, folder))
			fmt.Fprintln(requests, `{"id": 3, "method": "hello"}`)
			fmt.Fprintln(requests, `{"id": 4, "method": "cancel", "params": {"id": "\u0031"}}`)
			fmt.Fprintln(requests, `{"id": 5, "method": "cancel", "params": {"id": 1}}`)
			requests.Close()
		} else if string(m.ID) != "1" {
			t.Errorf("the waiting request %s was started", m.ID)
		}
	}
	checkAnswers(t, answers, "1 cancelled", `"1" cancelled`, "3 "+hello, `4 {"cancelled":true}`, `5 {"cancelled":true}`)
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestClosedOutputEndsTheWork(t *testing.T) {
	replies, out := io.Pipe()
	replies.Close()
	if err := Serve(t.Context(), strings.NewReader(longRequest("1", t.TempDir())), out, ""); !errors.Is(err, io.ErrClosedPipe) {
		t.Error(err)
	}
}

func TestEndedContextEndsAnIdleBridge(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	in, requests := io.Pipe()
	defer requests.Close()
	go func() {
		fmt.Fprintln(requests) // returns once the bridge is reading
		cancel()
	}()
	if err := Serve(ctx, in, io.Discard, ""); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestPanicBecomesAnError(t *testing.T) {
	running := &task{job: &job{ctx: t.Context()}, server: new(server)}
	_, err := await(running, func(func(facility.Progress)) (*int, error) { panic("a fault") })
	if err == nil || asFailure(err).Code != internal {
		t.Error(err)
	}
}

func FuzzParseRequest(f *testing.F) {
	f.Add([]byte(`{"id": 1, "method": "cluster", "params": {"k": 2, "layers": ["sites"], "input": {"type": "Point"}}}`))
	f.Add([]byte(`{"id": "\u0031", "params": null, "method": "cancel"} `))
	f.Fuzz(func(t *testing.T, line []byte) {
		r, err := parseRequest(line)
		if r.id != nil && !json.Valid(r.id) || err == nil && !json.Valid(line) {
			t.Errorf("id %q, error %v", r.id, err)
		}
		for _, p := range r.params {
			if !json.Valid(p.value) {
				t.Errorf("%s is %q", p.name, p.value)
			}
		}
	})
}
