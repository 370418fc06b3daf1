package render

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"math"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/paulmach/orb"

	"github.com/geokm/geokm/projection"
)

// The page's colours of the ground.
const landColour, waterColour = "#f8f7f3", "#cfd9e0"

func TestMapInChromium(t *testing.T) {
	browser := startBrowser(t)
	for _, c := range []struct {
		name string
		test func(*testing.T, context.Context)
	}{
		{"figures", testFigures}, {"views", testViews}, {"whereabouts", testWhereabouts}, {"changes", testChanges},
		{"reach", testReach}, {"loads and roads", testLoadsAndRoads}, {"comparison", testComparison},
		{"no coordinates", testNoCoordinates}, {"thinned", testThinned}, {"printing", testPrinting}, {"base map", testBaseMap},
	} {
		t.Run(c.name, func(t *testing.T) { c.test(t, browser) })
	}
}

func testFigures(t *testing.T, browser context.Context) {
	b := open(t, browser, threeSites(t, 10, 50, false))
	b.expect("h1, #model, #warnings:not([open]) li, #facts dd", strings.Join(slices.Repeat([]string{awkwardName}, 4), "|"))
	b.expect("#counts, #headline-label, #headline, #parts span", "3 sites (1 fixed) · 4 points · 1 unserved|Mean distance|55.3 km|Opening 250 (25%)|Service 750 (75%)")
	b.expect("#bands > span", "50 km|25%|100 km|>99.9%")
	b.expect("#notice", "")

	at := b.onScreen(1)
	b.do(chromedp.MouseClickXY(at[0]+3, at[1]-3))
	b.expect("#card h3", "Site 2: "+awkwardName)
	b.expect("#card dd", "1|1,600|55.3 km|60 km|80.5|12,346|50.00000°N 10.00000°E|8|12345678901234567890|"+awkwardName)
	b.expect("tr.chosen td:nth-child(2)", "1,600")
	b.clickPoint(3)
	b.expect("#card h3, #card dd", awkwardName+" (unserved)|9|Unserved|49.50000°N 10.00000°E|14")
	b.clickPoint(1)
	b.expect("#card dd", "100|Site 2: "+awkwardName+"|55.6 km|Site 3|90 km|50.50000°N 10.00000°E|12")
	b.expect("img", "")

	b.click("th:nth-child(2) button")
	b.expect("td:nth-child(2)", "1,600|400|100")
	b.click("th:nth-child(2) button")
	b.expect("td:nth-child(2)", "100|400|1,600")
	b.click("tbody tr:nth-child(2)")
	b.expect("#card h3", "Site 3 (fixed)")
}

// over returns the colour of an area on land.
func over(colour, ground string) string {
	var c, g [3]float64
	for k := range c {
		var x, y int
		_, _ = fmt.Sscanf(colour[1+2*k:3+2*k]+" "+ground[1+2*k:3+2*k], "%x %x", &x, &y)
		c[k], g[k] = float64(x), float64(y)
	}
	mix := func(k int) int { return int(0.19*c[k] + 0.81*g[k]) }
	return fmt.Sprintf("#%02x%02x%02x", mix(0), mix(1), mix(2))
}

func testViews(t *testing.T, browser context.Context) {
	for name, plan := range map[string]*Plan{
		"north":        threeSites(t, 40.3, 60.1, false),
		"antimeridian": threeSites(t, 179.7, 67.1, false),
		"pole":         threeSites(t, 40, -86.1, false),
		"planar":       threeSites(t, 500000.3, 4000000.1, true),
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
			b.click("[name=names]")
			for i, colour := range Colours(plan.Sites, plan.Planar) {
				ground := map[bool]string{false: landColour, true: "#fbfbfc"}[plan.Planar]
				if at := b.onScreen(i); !alike(b.colourAt(at[0], at[1]), over(colour, ground)) {
					t.Errorf("site %d stands on %s, want its area's %s", i+1, b.colourAt(at[0], at[1]), over(colour, ground))
				}
			}
		})
	}
}

func testWhereabouts(t *testing.T, browser context.Context) {
	plan := threeSites(t, 178.3, -17.8, false) // across Viti Levu
	plan.Points = []orb.Point{{177.6, -17.8}, {178.1, -17.5}, {178.4, -17.9}, {179, -18.3}}
	b := open(t, browser, plan)
	b.expectLabels("Suva", "179.0°E", "17.5°S")
	b.expect("td small", "near Nadi")
	if land, want := b.colourOf(178.1, -17.92), over(Colours(plan.Sites, false)[1], landColour); !alike(land, want) {
		t.Errorf("an area on land is %s, want %s", land, want)
	}
	if sea := b.colourOf(178.9, -18.1); !alike(sea, waterColour) || sea == waterColour {
		t.Errorf("an area at sea is %s, want it nearly %s", sea, waterColour)
	}
	evaluate[bool](b, `map.setZoom(6, {animate: false}); true`)
	b.expectLabels("FIJI")
	b.expect(".leaflet-control-attribution", "geokm · Leaflet | Natural Earth; towns: GeoNames (CC BY 4.0)")
}

func testChanges(t *testing.T, browser context.Context) {
	plan := threeSites(t, 10, 50, false)
	plan.Sites[0].Status, plan.Sites[1].Status, plan.Sites[2].Status = Existing, Existing, Chosen
	plan.Sites[0].Name, plan.Sites[1].Name, plan.Sites[2].Name = "Farm", "Mill", "Quay"
	plan.Sites[0].ClosingCost = new(70.0)
	plan.Closed = []Site{{At: orb.Point{10.5, 49.7}, Name: "Yard", Row: 4}}
	b := open(t, browser, plan)
	b.expect("#counts", "3 sites (1 new, 2 kept) · 1 closed · 4 points · 1 unserved")
	b.expect("td:first-child", "New (1)|3 Quay|Closed (1)|Yard|Kept (2)|1 Farm|2 Mill")
	b.expect("td:last-child:not(:first-child)", "–|–|70|–")
	b.expectLabels("Quay", "Yard", "Mill")
	b.click("[name=changes]")
	b.expect("td:first-child", "New (1)|3 Quay|Closed (1)|Yard")
	if got := evaluate[string](b, `[drawing.markers.map((m) => m.site.name), drawing.points.length].join()`); got != "Quay,Yard,1" {
		t.Errorf("with changes only, the markers and the count of points are %s", got)
	}
	at := b.onScreen(3)
	b.do(chromedp.MouseClickXY(at[0], at[1]))
	b.expect("#card h3", "Yard (closed)")
}

func testReach(t *testing.T, browser context.Context) {
	plan := threeSites(t, 40.3, 60.1, false)
	plan.Reach = 20
	b := open(t, browser, plan)
	const degreesInReach = 20 / 111.4
	if within, beyond := b.colourOf(40.3, 60.1-0.9*degreesInReach), b.colourOf(40.3, 60.1-1.1*degreesInReach); alike(within, landColour) || !alike(beyond, landColour) {
		t.Errorf("the ground is %s just within reach and %s just beyond", within, beyond)
	}
	b.click("tbody tr:nth-child(2)")
	b.expectLabels("Limit 20 km")
}

func testLoadsAndRoads(t *testing.T, browser context.Context) {
	plan := threeSites(t, 40.3, 60.1, false)
	plan.Unit, plan.Indirect, plan.OpenStreetMap, plan.Reach = "min", true, true, 60
	plan.Roads = []Road{{Line: orb.LineString{{39.3, 59.85}, {41.3, 59.85}}}}
	for i, capacity := range []float64{50, 200, math.Inf(1)} {
		plan.Sites[i].Load, plan.Sites[i].Capacity = new(50.0), &capacity
	}
	plan.Routes = []Route{{Site: 1, Line: orb.LineString{{40.3, 59.92}, {40.6, 59.92}}}}
	plan.Describe = func(int) Point {
		return Point{Row: 1, Demand: 8, Distance: 3, Other: -1, Parts: []Part{{0, 0.75}, {-1, 0.25}}}
	}
	b := open(t, browser, plan)
	b.expect("th:nth-child(4), td:nth-child(4), td.full", "Used|100%|25%|–")
	b.expect(".leaflet-control-attribution a, #scale", "OpenStreetMap|20 km")
	b.clickPoint(1)
	b.expect("#card dd:nth-of-type(-n+4)", "8|Site 1|Unserved|3 min")
	beside := b.colourOf(40.4, 59.92)
	b.click("tbody tr:nth-child(2)")
	if route := b.colourOf(40.4, 59.92); alike(route, b.colourOf(40.4, 59.94)) || alike(route, beside) {
		t.Errorf("the chosen site's route is drawn in the ground's own %s", route)
	}
	road := b.colourOf(40.4, 59.85)
	b.click("[name=roads]")
	if alike(road, b.colourOf(40.4, 59.85)) {
		t.Errorf("the road is drawn in the ground's own %s", road)
	}
}

func testComparison(t *testing.T, browser context.Context) {
	plan := threeSites(t, 40.3, 60.1, false)
	plan.Compared, plan.Areas = true, nil
	plan.Sites[0].Status, plan.Sites[2].Status = Existing, Existing
	plan.Closed = []Site{{At: orb.Point{40.8, 60}, Name: "Yard", DemandBefore: new(70.0)}}
	plan.Describe = func(i int) Point {
		return Point{Row: i + 1, Demand: 1, Distance: 5, Other: 3, OtherDistance: float64(4 + i)}
	}
	b := open(t, browser, plan)
	b.expect("tr.group", "Opened (1)|Closed (1)|Kept (2)")
	b.expect("td:nth-child(2)", "–|70|–|–")
	if got := evaluate[string](b, `[0, 1, 2].map(changeOf).join()`); got != "1,0,-1" {
		t.Errorf("the points' changes are %s", got)
	}
	b.clickPoint(1)
	b.expect("#card dd:nth-of-type(-n+5)", "1|Site 2: "+awkwardName+"|5 km|Yard|5 km")
}

func testNoCoordinates(t *testing.T, browser context.Context) {
	plan, nowhere := threeSites(t, 10, 50, false), orb.Point{math.NaN(), math.NaN()}
	plan.Areas = nil
	for i := range plan.Sites {
		plan.Sites[i].At = nowhere
	}
	t.Run("for sites", func(t *testing.T) {
		b := open(t, browser, plan)
		b.click("tbody tr")
		b.expect("#notice, #card h3", "Not shown, for lack of coordinates: 3 sites.|Site 1")
	})
	plan.Points = slices.Repeat([]orb.Point{nowhere}, 4)
	b := open(t, browser, plan)
	b.click("tbody tr")
	b.expect("#headline, #unplaced, canvas, #card h3", "55.3 km|The points and sites have no coordinates, so there is no map.|Site 1")
}

func testThinned(t *testing.T, browser context.Context) {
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
}

func testPrinting(t *testing.T, browser context.Context) {
	plan := threeSites(t, 10, 50, false)
	plan.Areas = nil
	plan.Sites = append(plan.Sites, slices.Repeat(plan.Sites, 30)...)
	b := open(t, browser, plan)
	before := b.onScreen(0)
	evaluate[bool](b, `addEventListener("beforeprint", () => {
		const panel = document.querySelector("aside"), inked = document.querySelector("canvas").getContext("2d").getImageData(500, 500, 1, 1).data[3];
		window.printed = inked && panel.scrollHeight <= panel.clientHeight && map.getBounds().contains(boundsOf(planBox)) && byId("more").textContent;
	}); true`)
	pdf, err := chromedp.Call(b.ctx, cdppage.PrintToPDF, cdppage.PrintToPDFParams{PreferCSSPageSize: new(true)})
	if err != nil {
		t.Fatal(err)
	}
	if pages := len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf.Data, -1)); pages != 1 {
		t.Errorf("the map prints on %d pages", pages)
	}
	if got := evaluate[string](b, `String(window.printed)`); !regexp.MustCompile(`^and \d\d more$`).MatchString(got) {
		t.Errorf("the printed panel ends in %q", got)
	}
	if after := b.onScreen(0); after != before {
		t.Errorf("printing moved a site from %v to %v", before, after)
	}
}

func testBaseMap(t *testing.T, browser context.Context) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_ = png.Encode(w, image.NewGray(image.Rect(0, 0, 256, 256)))
	}))
	t.Cleanup(server.Close)
	b := open(t, browser, threeSites(t, 10, 50, false))
	evaluate[bool](b, `switches.tiles.value = %q; switches.credit.value = "<b>Us"; map.setView(place(plan.sites[1].at), 8, {animate: false}); true`, server.URL+"/{z}/{x}/{y}")
	b.click("#base summary")
	b.click("[name=base]")
	b.do(chromedp.Poll[chromedp.Void](`drawing.overTiles && !baseMap.layer.isLoading()`))
	if requests := b.takeRequests(); !slices.Contains(requests, server.URL+"/8/135/86") {
		t.Errorf("requests = %q, want the tile 8/135/86 that holds 10 E, 50 N", requests)
	}
	b.expect(".leaflet-control-attribution b", "")

	// The loader is replaced, so that nothing could be requested even if the refusal failed.
	asked := evaluate[bool](b, `{
		let asked = false;
		baseMap.load = () => { asked = true; };
		switches.tiles.value = OPENSTREETMAP_TILES;
		baseMap.update();
		asked;
	}`)
	if fault := evaluate[string](b, `byId("tile-fault").textContent`); asked || !strings.Contains(fault, "http.server") {
		t.Errorf("from a file, OpenStreetMap's tiles are asked for: %v, with the advice %q", asked, fault)
	}
}
