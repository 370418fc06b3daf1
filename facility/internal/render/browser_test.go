package render

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// tab is a map open in Chromium.
type tab struct {
	*testing.T
	ctx      context.Context
	mutex    sync.Mutex
	console  []string
	requests []string
}

func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		missing(t, "Chromium")
	}
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WindowSize(1280, 900),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.WSURLReadTimeout(3*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopClock := context.WithTimeout(context.Background(), 8*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopBrowser(); stopClock() })
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// open shows a plan, and at the end fails on any console message, and on any
// request that the test has not taken.
func open(t *testing.T, browser context.Context, plan *Plan) *tab {
	path := filepath.Join(t.TempDir(), "map.html")
	save(t, path, func(w io.Writer) error { return WriteMap(w, plan) })
	ctx, cancel := context.WithCancel(browser)
	b := &tab{T: t, ctx: ctx}
	err := chromedp.Listen(ctx, func(event any) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if url := e.Request.URL; !strings.HasSuffix(url, "/map.html") && !strings.HasPrefix(url, "data:") {
				b.requests = append(b.requests, url)
			}
		case *runtime.EventExceptionThrown:
			b.console = append(b.console, e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			b.console = append(b.console, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			b.console = append(b.console, e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		if requests := b.takeRequests(); len(b.console) > 0 || len(requests) > 0 {
			t.Errorf("console: %q; requests: %q", b.console, requests)
		}
	})
	b.do(chromedp.Navigate("file://" + filepath.ToSlash(path)))
	return b
}

func (b *tab) takeRequests() (requests []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	requests, b.requests = b.requests, nil
	return requests
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func evaluate[T any](b *tab, format string, args ...any) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	if err != nil {
		b.Fatal(err)
	}
	return value
}

func (b *tab) click(selector string) { b.do(chromedp.Click(chromedp.CSS(selector))) }

// expect compares the text of the elements that match, joined by "|".
func (b *tab) expect(selector, want string) {
	b.Helper()
	if got := evaluate[string](b, `[...document.querySelectorAll(%q)].map(e => e.textContent.trim()).join("|")`, selector); got != want {
		b.Errorf("%s shows %q, want %q", selector, got, want)
	}
}

// onScreen returns where a site is in the window.
func (b *tab) onScreen(site int) [2]float64 {
	return evaluate[[2]float64](b, `{
		const at = map.latLngToContainerPoint(place(plan.sites[%d].at)), frame = byId("map").getBoundingClientRect();
		[frame.left + at.x, frame.top + at.y];
	}`, site)
}

// clickPoint clicks the point that is k-th in the page.
func (b *tab) clickPoint(k int) {
	at := evaluate[[2]float64](b, `{
		const at = map.latLngToContainerPoint(place(plan.points.slice(3 * %d))), frame = byId("map").getBoundingClientRect();
		[frame.left + at.x, frame.top + at.y];
	}`, k)
	b.do(chromedp.MouseClickXY(at[0], at[1]))
}

// expectLabels checks that the canvas has each of these written on it.
func (b *tab) expectLabels(want ...string) {
	b.Helper()
	labels := evaluate[[]string](b, `drawing.labels`)
	for _, label := range want {
		if !slices.Contains(labels, label) {
			b.Errorf("the map lacks the label %q; it has %q", label, labels)
		}
	}
}

// colourOf returns the colour drawn at a longitude and latitude, or an x and y.
func (b *tab) colourOf(x, y float64) string {
	at := evaluate[[2]float64](b, `{
		const at = map.latLngToContainerPoint(place(toGrid(%v, %v))), frame = byId("map").getBoundingClientRect();
		[frame.left + at.x, frame.top + at.y];
	}`, x, y)
	return b.colourAt(at[0], at[1])
}

// colourAt returns the colour drawn at a place in the window.
func (b *tab) colourAt(x, y float64) string {
	return evaluate[string](b, `{
		const canvas = document.querySelector("canvas"), frame = canvas.getBoundingClientRect();
		const copy = new OffscreenCanvas(1, 1).getContext("2d");
		copy.drawImage(canvas, Math.round(frame.left - %f), Math.round(frame.top - %f));
		"#" + [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)].map(v => v.toString(16).padStart(2, "0")).join("");
	}`, x, y)
}
