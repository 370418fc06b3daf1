package main

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// But for HiGHS's, each script is called as SCRIPT INPUT K SEED..., where INPUT
// holds little-endian float64s, and prints one plan a seed as a line of JSON.
//
//go:embed peers/*.py
var scripts embed.FS

// A peer is another solver.
type peer struct {
	files    []string // its script, then the modules that it imports
	packages string   // for the message when it is missing
	inQGIS   bool
}

var (
	scikitLearn   = peer{files: []string{"run_sklearn.py"}, packages: "scikit-learn"}
	faiss         = peer{files: []string{"run_faiss.py"}, packages: "faiss-cpu"}
	fasterPAM     = peer{files: []string{"run_kmedoids.py"}, packages: "kmedoids and scipy"}
	highs         = peer{files: []string{"run_highs.py", "job.py"}, packages: "highspy, pyproj and scipy"}
	scipyDijkstra = peer{files: []string{"run_dijkstra.py"}, packages: "scipy"}
	qgisKMeans    = peer{files: []string{"run_qgis.py"}, packages: "QGIS", inQGIS: true}
)

// key names the results of a peer's code on an input.
func (p peer) key(input []byte) (string, error) {
	digest := sha256.New()
	for _, name := range p.files {
		code, err := scripts.ReadFile("peers/" + name)
		if err != nil {
			return "", err
		}
		digest.Write(code)
	}
	digest.Write(input)
	return fmt.Sprintf("%s-%x", strings.TrimSuffix(p.files[0], ".py"), digest.Sum(nil)[:8]), nil
}

// ask runs and scores a peer with seeds 1 to runs.
func (b *bench) ask(t *table, p peer, in instance, runs int) (outcome, error) {
	plans, err := b.plansOf(t, p, in.problem.Points, in.problem.K, runs)
	if err != nil {
		return outcome{}, err
	}
	return in.scoreAll(plans)
}

func (b *bench) plansOf(t *table, p peer, numbers []float64, k, runs int) ([]plan, error) {
	input, err := binary.Append(nil, binary.LittleEndian, numbers)
	if err != nil {
		return nil, err
	}
	key, err := p.key(fmt.Append(input, k))
	if err != nil {
		return nil, err
	}
	return b.remembered(t, key, runs, func(seeds []string) ([]plan, error) {
		path := filepath.Join(b.scratch, "input")
		if err := os.WriteFile(path, input, 0o600); err != nil {
			return nil, err
		}
		return b.runScript(p, len(seeds), append([]string{path, strconv.Itoa(k)}, seeds...)...)
	})
}

// runScript runs a peer in the data's folder and reads count plans from it.
func (b *bench) runScript(p peer, count int, args ...string) ([]plan, error) {
	folder := filepath.Join(b.scratch, "peers")
	if _, err := os.Stat(folder); err != nil {
		if err := os.CopyFS(b.scratch, scripts); err != nil {
			return nil, err
		}
	}
	python := b.python
	if p.inQGIS {
		python = b.qgisPython
	}
	command := exec.CommandContext(b.ctx, python, append([]string{filepath.Join(folder, p.files[0])}, args...)...)
	command.Dir = b.data
	command.Env = b.peerEnvironment()
	output, err := outputOf(command)
	if err != nil {
		return nil, fmt.Errorf("%s, which needs %s in %s: %w", p.files[0], p.packages, python, err)
	}
	plans := make([]plan, count)
	lines := json.NewDecoder(bytes.NewReader(output))
	for i := range plans {
		if err := lines.Decode(&plans[i]); err != nil {
			return nil, fmt.Errorf("the output of %s: %w", p.files[0], err)
		}
	}
	return plans, nil
}

// remembered returns a peer's runs with seeds 1 to runs, and makes only those not made before.
// The key must change with anything that changes the result.
func (b *bench) remembered(t *table, key string, runs int, run func(seeds []string) ([]plan, error)) ([]plan, error) {
	folder := b.cache
	if folder == "" {
		folder = b.scratch
	}
	path := filepath.Join(folder, key+".json")
	var plans []plan
	if text, err := os.ReadFile(path); err == nil && json.Unmarshal(text, &plans) != nil {
		plans = nil // a damaged file is made again
	}
	t.cached = t.cached || len(plans) > 0 && !b.fresh[key]
	if len(plans) < runs {
		var seeds []string
		for seed := len(plans) + 1; seed <= runs; seed++ {
			seeds = append(seeds, strconv.Itoa(seed))
		}
		more, err := run(seeds)
		if err != nil {
			return nil, err
		}
		b.fresh[key] = b.fresh[key] || len(plans) == 0
		plans = append(plans, more...)
		text, err := json.Marshal(plans)
		if err != nil {
			return nil, err
		}
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return nil, err
		}
		if err := os.WriteFile(path, text, 0o644); err != nil {
			return nil, err
		}
	}
	for _, p := range plans[:runs] {
		b.versions[p.Version] = true
	}
	return plans[:runs], nil
}

// peerEnvironment drops the settings that would hold a peer to fewer cores or an older processor.
func (b *bench) peerEnvironment() []string {
	env := slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return strings.HasPrefix(name, "OPENBLAS_") || strings.HasSuffix(name, "_NUM_THREADS")
	})
	return append(env, "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+b.scratch, "XDG_RUNTIME_DIR="+b.scratch)
}

// outputOf runs a command and returns its stdout, or an error with its last words.
func outputOf(command *exec.Cmd) ([]byte, error) {
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, lastLine(stderr.String()))
	}
	return output, nil
}
