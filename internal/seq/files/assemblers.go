package files

import (
	"path"
	"regexp"
	"strings"
	"sync"
)

// An assembler leaves drafts and other forms of its result in its output folder.
// These patterns match the end of a path with no extensions, after that folder.
// They are those of SPAdes, Shovill, Unicycler, Flye and MEGAHIT.
const (
	// results are the assemblies.
	results = `contigs|assembly|transcripts|[^/]+\.contigs`
	// rivals are whole assemblies too, and stand in if there is no result.
	rivals = `(?:K(?:[2-9]|1[0-2])[13579]/)?scaffolds|spades|skesa|megahit|velvet`
	// drafts have names that nobody gives to a genome.
	drafts = `(?:K\d+/)?before_rr|K\d+/(?:final_contigs|simplified_contigs|path_extend/.*)` +
		`|first_pe_contigs|(?:hard|soft)_filtered_transcripts` +
		`|misc/(?:assembled|broken)_(?:contigs|scaffolds)|corrected/.*\.cor|flash\.(?:extendedFrags|notCombined_[12])` +
		`|\d{3}_(?:best_spades_graph|overlaps_removed|bridges_applied|final_clean|polished|rotated|racon_polished)` +
		`|00-assembly/draft_assembly|(?:10-consensus|20-repeat|21-trestle|22-plasmids|30-contigger|40-polishing)/.*` +
		`|(?:intermediate_contigs|mismatch_corrector|spades_assembly|miniasm_assembly|pilon_polish|simple_bridging)/.*`
	// work is passed over only beside a result and a log.
	work = `(?:K\d+|misc|corrected|tmp|split_input|spades|megahit|velvet|blast|read_alignment|00-assembly)/.*|raw_(?:contigs|scaffolds)|R[12](?:\.sub|\.cor)?`
)

var logs = map[string]bool{"spades.log": true, "shovill.log": true, "unicycler.log": true, "flye.log": true, "options.json": true}

// A role is what a file may be in an assembler's folder.
type role uint8

const (
	noRole role = iota
	draft
	rival
	result
)

var (
	rolePatterns = sync.OnceValue(func() [result + 1]*regexp.Regexp {
		return [...]*regexp.Regexp{draft: inFolder(drafts), rival: inFolder(rivals), result: inFolder(results)}
	})
	workPattern = sync.OnceValue(func() *regexp.Regexp { return inFolder(work) })
)

// inFolder captures the shortest folder that leaves a match.
func inFolder(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`^((?:[^/]*/)*?)(?:` + pattern + `)$`)
}

func roleOf(file string) (r role, folder string) {
	base, ext := splitName(file)
	if f := formOf(ext); f != formFASTA && f != formFASTQ {
		return noRole, ""
	}
	for r = draft; r <= result; r++ {
		if m := rolePatterns()[r].FindStringSubmatch(base); m != nil {
			return r, m[1]
		}
	}
	return noRole, ""
}

// assemblies finds the one assembly in each assembler's folder.
type assemblies struct {
	listed bool              // all paths were known beforehand
	has    map[string]string // for a folder, its result; in a tar archive, what was taken from it
	logged map[string]bool
}

func newAssemblies(paths []string) *assemblies {
	a := &assemblies{listed: paths != nil, has: map[string]string{}, logged: map[string]bool{}}
	for _, file := range paths {
		folder, name := path.Split(file)
		if a.logged[folder] = a.logged[folder] || logs[name]; !mayBeAssembly(name) {
			continue
		}
		if r, of := roleOf(file); r == result || r == rival && of == folder && a.has[of] == "" && strings.HasPrefix(name, "scaffolds") {
			a.has[of] = file
		}
	}
	return a
}

// mayBeAssembly is a quick test, so that most files need not be matched against the patterns.
func mayBeAssembly(name string) bool {
	return strings.Contains(name, "contigs.") || strings.HasPrefix(name, "assembly.") || strings.HasPrefix(name, "transcripts.") || strings.HasPrefix(name, "scaffolds.")
}

// isByProduct reports whether another file stands for this one's folder.
func (a *assemblies) isByProduct(file string) bool {
	if a.listed && len(a.has) == 0 {
		return false
	}
	r, folder := roleOf(file)
	other := a.has[folder]
	switch {
	case a.listed:
		base, _ := splitName(file)
		m := workPattern().FindStringSubmatch(base)
		return (r == draft || r == rival) && other != "" && other != file || m != nil && a.logged[m[1]] && a.has[m[1]] != ""
	case r == draft: // the result may be yet to come
		return true
	case r == noRole || other == "":
		return false
	}
	// Two results are two genomes, and so are those of two assemblers.
	otherRole, _ := roleOf(other)
	return otherRole != r || r == rival && strings.Contains(path.Base(file), "scaffolds")
}

func (a *assemblies) take(file string) {
	if a.listed {
		return
	}
	if r, folder := roleOf(file); r >= rival {
		a.has[folder] = file
	}
}
