package runner

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// declaration is Go text that declares one or more names.
type declaration struct {
	names []string
	text  string
}

// scope is what the cells so far have declared, by kind and name. As in GoNB,
// a later declaration replaces one of the same kind and name.
type scope struct {
	imports      map[string]importSpec
	declarations map[key]*declaration
}

type key struct {
	kind token.Token
	name string
}

type importSpec struct {
	alias, path string
	// position is a line directive, or empty for an import that the runner added.
	position string
}

func newScope() scope { return scope{map[string]importSpec{}, map[key]*declaration{}} }

func (s scope) forget(name string) {
	delete(s.imports, name)
	maps.DeleteFunc(s.declarations, func(k key, _ *declaration) bool { return k.name == name })
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

// take adds a cell's declarations to the scope, and returns the cell's whole program.
func (s scope) take(c *cell) (*program, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "cell.go", c.code, parser.SkipObjectResolution|parser.ParseComments)
	if err != nil {
		return nil, errors.New(pointAtCells(err.Error()))
	}
	position := func(n ast.Node) string {
		at := files.Position(n.Pos())
		return lineDirective(c.number, at.Line, max(at.Column, 1))
	}
	text := func(n ast.Node) string {
		f := files.File(n.Pos())
		return position(n) + c.code[f.Offset(n.Pos()):f.Offset(n.End())]
	}
	declare := func(kind token.Token, text string, names ...string) {
		d := &declaration{text: text}
		for _, name := range names {
			if name == "_" {
				name = fmt.Sprintf("_%05d.%05d", c.number, len(s.declarations))
			}
			d.names, s.declarations[key{kind, name}] = append(d.names, name), d
		}
	}
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if strings.HasPrefix(comment.Text, "//go:") {
				return nil, refusal(c.number, files.Position(comment.Pos()).Line, strings.Fields(comment.Text)[0])
			}
		}
	}
	main, plain := "func main() { flag.Parse() }", true
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			switch name := d.Name.Name; {
			case d.Recv != nil && len(d.Recv.List) > 0:
				receiver, _, _ := strings.Cut(strings.TrimPrefix(types.ExprString(d.Recv.List[0].Type), "*"), "[")
				declare(token.FUNC, text(d), receiver+"~"+name)
			case name == "main" && !plain:
				return nil, fmt.Errorf("cell %d, line %d: the cell has a func main already: keep one %%%% or func main", c.number, files.Position(d.Pos()).Line)
			case name == "main":
				main, plain = text(d), false
			case strings.HasPrefix(name, "init_"):
				declare(token.FUNC, strings.Replace(text(d), name, "init", 1), name)
			default:
				declare(token.FUNC, text(d), name)
			}
		case *ast.GenDecl:
			var constants []string
			for _, spec := range d.Specs {
				switch spec := spec.(type) {
				case *ast.ImportSpec:
					if spec.Path.Value == `"C"` {
						return nil, refusal(c.number, files.Position(spec.Pos()).Line, `import "C"`)
					}
					s.addImport(spec, position(spec))
				case *ast.TypeSpec:
					declare(token.TYPE, "type "+text(spec), spec.Name.Name)
				case *ast.ValueSpec:
					switch names := namesOf(spec); {
					case d.Tok == token.CONST:
						constants = append(constants, names...)
					case len(spec.Values) == 1:
						declare(token.VAR, "var "+text(spec), names...)
					default:
						for i, name := range spec.Names {
							one := "var " + text(name)
							if spec.Type != nil {
								one += " " + text(spec.Type)
							}
							if i < len(spec.Values) {
								one += " = " + text(spec.Values[i])
							}
							declare(token.VAR, one, name.Name)
						}
					}
				}
			}
			if constants != nil {
				declare(token.CONST, text(d), constants...) // whole, for the sake of iota
			}
		}
	}
	return &program{body: s.text() + main + "\n", imports: maps.Clone(s.imports)}, nil
}

func namesOf(spec *ast.ValueSpec) (names []string) {
	for _, name := range spec.Names {
		names = append(names, name.Name)
	}
	return names
}

func (s scope) addImport(spec *ast.ImportSpec, position string) {
	i := importSpec{position: position}
	i.path, _ = strconv.Unquote(spec.Path.Value) // the parser has checked it
	name := path.Base(majorVersion.ReplaceAllString(i.path, ""))
	if spec.Name != nil {
		if i.alias, name = spec.Name.Name, spec.Name.Name; name == "." || name == "_" {
			name += i.path
		}
	}
	s.imports[name] = i
}

// text writes the declarations in order of name, which is GoNB's order of
// initialisation. One of several names stands as long as its first name does.
func (s scope) text() string {
	var b strings.Builder
	for _, k := range slices.SortedFunc(maps.Keys(s.declarations), func(a, b key) int {
		if a.kind != b.kind {
			return int(a.kind - b.kind)
		}
		return strings.Compare(a.name, b.name)
	}) {
		if d := s.declarations[k]; d.names[0] == k.name {
			b.WriteString(d.text + "\n")
		}
	}
	return b.String()
}
