package report

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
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
	"github.com/paulmach/orb"

	"github.com/geokm/geokm/projection"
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

// colourAt returns the colour drawn at a place in the window.
func (b *tab) colourAt(x, y float64) string {
	return evaluate[string](b, `{
		const canvas = document.querySelector("canvas"), frame = canvas.getBoundingClientRect();
		const copy = new OffscreenCanvas(1, 1).getContext("2d");
		copy.drawImage(canvas, Math.round(frame.left - %f), Math.round(frame.top - %f));
		"#" + [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)].map(v => v.toString(16).padStart(2, "0")).join("");
	}`, x, y)
}

func TestMapInChromium(t *testing.T) {
	browser := startBrowser(t)

	t.Run("figures", func(t *testing.T) {
		b := open(t, browser, threeSites(t, 10, 50, false))
		b.expect("h1, #warnings li, #facts dd", strings.Join([]string{awkwardName, awkwardName, awkwardName}, "|"))
		b.expect("#counts, #total, #parts span", "3 sites (1 fixed ■) · 4 points · 1 unserved ×|1,000|Opening 250 (25%)|Service 750 (75%)")
		b.expect("#proof", "Proven within 0.041% of the best possible (lower bound 999.59).")
		b.expect("#bands > span", "50 km|25%|100 km|>99.9%")
		b.expect("#notice", "")

		at := b.onScreen(1)
		b.do(chromedp.MouseClickXY(at[0]+3, at[1]-3))
		b.expect(".leaflet-popup h3", "Site 2: "+awkwardName)
		b.expect(".leaflet-popup dd", "1|1,600|55.3 km|60 km|80.5|12,346|8|12345678901234567890|"+awkwardName)
		b.expect("tr.chosen td:nth-child(2)", "1,600")
		b.expect("img", "")

		b.click("th:nth-child(2) button")
		b.expect("td:nth-child(2)", "1,600|400|100")
		b.click("th:nth-child(2) button")
		b.expect("td:nth-child(2)", "100|400|1,600")
		b.click("tbody tr:nth-child(2)")
		b.expect(".leaflet-popup:last-child h3", "Site 3 (fixed)")
	})

	for name, plan := range map[string]*Plan{
		"north":        threeSites(t, 10, 60, false),
		"antimeridian": threeSites(t, 179.7, -17, false),
		"pole":         threeSites(t, 40, -86, false),
		"planar":       threeSites(t, 500000, 4000000, true),
	} {
		t.Run(name, func(t *testing.T) {
			b := open(t, browser, plan)
			west, east := b.onScreen(0), b.onScreen(2)
			want := projection.Distance(projection.LonLat(plan.Sites[0].At), projection.LonLat(plan.Sites[2].At)) / 1000
			if plan.Planar {
				want = 2
			}
			perPixel := evaluate[float64](b, `parseFloat(byId("scale").textContent) / byId("scale").getBoundingClientRect().width`)
			if got := perPixel * math.Hypot(east[0]-west[0], east[1]-west[1]); math.Abs(got/want-1) > 0.02 || east[0] < west[0] {
				t.Errorf("sites at %v and %v are %v apart by the scale bar, want %v", west, east, got, want)
			}
			b.click("[name=sites]")
			for i, want := range Colours(plan.Sites, plan.Planar) {
				if at := b.onScreen(i); !alike(b.colourAt(at[0], at[1]), want) {
					t.Errorf("site %d stands on %s, want its area's %s", i+1, b.colourAt(at[0], at[1]), want)
				}
			}
		})
	}

	t.Run("thinned", func(t *testing.T) {
		plan := threeSites(t, 10, 50, false)
		plan.ShowLinks = true
		for i := range 150000 - len(plan.Points) {
			plan.Points, plan.SiteOf = append(plan.Points, orb.Point{9.9 + float64(i%400)/2000, 49.9 + float64(i/400)/2000}), append(plan.SiteOf, 1)
		}
		b := open(t, browser, plan)
		b.expect("#notice", "Showing a sample of 100,000 of the 150,000 points; the figures count them all. Showing 1 link in 10; zoom in for more.")
		if evaluate[int](b, `plan.points.filter((v, i) => i %% 3 === 2 && v < 0).length`) != 1 {
			t.Error("the unserved point was thinned away")
		}
	})

	t.Run("base map from a local server", func(t *testing.T) {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_ = png.Encode(w, image.NewGray(image.Rect(0, 0, 256, 256)))
		}))
		t.Cleanup(server.Close)
		b := open(t, browser, threeSites(t, 10, 50, false))
		evaluate[bool](b, `switches.tiles.value = %q; map.setView(place(plan.sites[1].at), 8, {animate: false}); true`, server.URL+"/{z}/{x}/{y}")
		b.click("summary")
		b.click("[name=base]")
		b.do(chromedp.Poll[chromedp.Void](`tiles && !tiles.isLoading()`))
		if requests := b.takeRequests(); !slices.Contains(requests, server.URL+"/8/135/86") {
			t.Errorf("requests = %q, want the tile 8/135/86 that holds 10 E, 50 N", requests)
		}
	})
}
