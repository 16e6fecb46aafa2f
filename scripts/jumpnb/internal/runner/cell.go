package runner

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// setupLines start a notebook: the shipped ones use the first, and users' may
// have the second. They give GoNB the enclosing modules, which the runner has
// already, so they are not run.
var setupLines = []string{
	`!{ dirname "$(go env GOMOD)"; go list -m -f '{{.Dir}}'; } | (cd "${GONB_TMP_DIR:?}" && { test -f go.work || go work init .; } && while read -r dir; do go work use "$dir"; done)`,
	`!root="$(go list -m -f '{{.Dir}}')" && cd "$GONB_TMP_DIR" && rm -f go.work && go work init . "$root"`,
}

// cell is a code cell taken apart.
type cell struct {
	number int
	// commands are the ! and % lines, which take effect before the Go code.
	commands []command
	args     []string
	// code is a Go file, with line directives that point into the cell. It is empty if the cell has no Go.
	code string
	// program is the code with all that earlier cells declared.
	program *program
	// err is why the cell cannot run.
	err error
}

// command is a shell line, under the name "!", or a % line.
type command struct {
	line int
	name string
	args []string
}

// cellFile is the file name under which a cell's lines reach the compiler.
const cellFile = "jumpnb-cell-"

func lineDirective(cell, line, column int) string {
	return fmt.Sprintf("/*line %s%d:%d:%d*/", cellFile, cell, line, column)
}

var cellPosition = regexp.MustCompile(`(?m)(?:(^\t?).*?)?` + cellFile + `(\d+):(\d+)(?::\d+)?`)

// pointAtCells rewrites the positions in a compiler's message or a stack trace.
func pointAtCells(text string) string {
	text = otherPosition.ReplaceAllString(text, "${1}cell $2, line $3")
	return cellPosition.ReplaceAllString(text, "${1}cell $2, line $3")
}

// otherPosition is a position within a message, after a word.
var otherPosition = regexp.MustCompile(`( at )\S*` + cellFile + `(\d+):(\d+)(?::\d+)?`)

func refusal(cell, line int, what string) error {
	return fmt.Errorf("cell %d, line %d: the headless runner cannot run %s as GoNB would: use --kernel", cell, line, what)
}

// parseCell separates the special lines from the Go code, and wraps what follows %% in func main.
func parseCell(number int, source string) *cell {
	c := &cell{number: number}
	lines := strings.Split(strings.ReplaceAll(source, "\r\n", "\n"), "\n")
	var code strings.Builder
	var closing string
	const openMain = "func main() { flag.Parse();"
	for i := 0; i < len(lines); i++ {
		first, line := i+1, strings.TrimPrefix(lines[i], "//gonb:")
		if len(line) < 2 || line[0] != '%' && line[0] != '!' {
			if !strings.HasPrefix(line, "package ") {
				code.WriteString(lines[i])
			}
			code.WriteString("\n")
			continue
		}
		for strings.HasSuffix(line, `\`) && i+1 < len(lines) {
			i++
			line = line[:len(line)-1] + " " + strings.TrimPrefix(lines[i], "//gonb:")
			code.WriteString("\n")
		}
		special, err := parseSpecial(number, first, line)
		if err != nil {
			c.err = err
			return c
		}
		switch special.name {
		case "":
		case "%", "main":
			code.WriteString(openMain)
			c.args, closing = special.args, lineDirective(number, len(lines), 1)+"}"
		case "exec":
			code.WriteString(openMain + special.args[0] + "() }")
			c.args = special.args[1:]
		case "args":
			c.args = special.args
		default:
			c.commands = append(c.commands, special)
		}
		code.WriteString("\n")
	}
	if strings.TrimSpace(code.String()) != "" {
		c.code = "package main;" + lineDirective(number, 1, 1) + code.String() + closing
	}
	return c
}

// parseSpecial reads a ! or % line. One that has no effect here gets no name.
func parseSpecial(cell, line int, text string) (command, error) {
	rest := strings.TrimSpace(text[1:])
	switch {
	case rest == "" || slices.Contains(setupLines, strings.TrimSpace(text)):
		return command{}, nil
	case text[0] == '!' && (rest[0] == '*' || strings.Contains(rest, "GONB_TMP_DIR")):
		return command{}, refusal(cell, line, "a shell line in the kernel's own folder (!* or GONB_TMP_DIR)")
	case text[0] == '!':
		return command{line, "!", []string{rest}}, nil
	}
	words := splitWords(rest)
	name, args := words[0], words[1:]
	if name == "env" && len(args) == 1 {
		args = strings.SplitN(args[0], "=", 2)
	}
	var runs bool
	switch name {
	case "autoget", "noautoget", "track", "untrack":
		return command{}, nil
	case "goflags":
		if !slices.ContainsFunc(args, func(flag string) bool { return !quickerBuild.MatchString(flag) }) {
			return command{}, nil
		}
	case "%", "main", "args":
		runs = true
	case "exec", "rm", "remove":
		runs = len(args) > 0
	case "reset":
		runs = len(args) == 0
	case "cd":
		runs = len(args) == 1
	case "env":
		// All cells are built before any runs, so the go command would not see these.
		runs = len(args) == 2 && !buildVariable.MatchString(args[0])
	}
	if !runs {
		return command{}, refusal(cell, line, "%"+rest)
	}
	return command{line, name, args}, nil
}

var (
	buildVariable = regexp.MustCompile(`^(CGO_.*|GO(FLAGS|OS|ARCH|AMD64|EXPERIMENT|TOOLCHAIN|WORK))$`)
	// quickerBuild matches the flags that the runner builds with anyway.
	quickerBuild = regexp.MustCompile(`^(-ldflags=-[sw]( -[sw])?|-buildvcs=false)$`)
	word         = regexp.MustCompile(`(?:"(?:\\.|[^"\\])*"?|[^\s"])+`)
	quoted       = regexp.MustCompile(`"(?:\\.|[^"\\])*"?`)
	unquote      = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, "\n", `\t`, "\t", `"`, "")
)

// splitWords splits at blanks outside double quotes.
func splitWords(text string) []string {
	words := word.FindAllString(text, -1)
	for i := range words {
		words[i] = quoted.ReplaceAllStringFunc(words[i], unquote.Replace)
	}
	return words
}
