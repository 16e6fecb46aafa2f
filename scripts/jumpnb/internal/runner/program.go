package runner

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
)

// program is a cell with all the declarations that it can see.
type program struct {
	body    string
	imports map[string]importSpec
	// argv starts it, once it is built.
	argv []string
}

// addStandardImports imports each standard package that the program seems to
// name, as goimports does for GoNB. A name that two packages share is not guessed.
func (p *program) addStandardImports(standard map[string]string) {
	file, _ := parser.ParseFile(token.NewFileSet(), "", "package main;"+p.body, parser.SkipObjectResolution)
	ast.Inspect(file, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			name := types.ExprString(selector.X)
			if _, imported := p.imports[name]; !imported && standard[name] != "" {
				p.imports[name] = importSpec{path: standard[name]}
			}
		}
		return true
	})
}

func standardNames(paths []string) map[string]string {
	names := map[string]string{}
	for _, p := range paths {
		if !strings.Contains(p, "internal") && !strings.HasPrefix(p, "vendor/") {
			name := path.Base(majorVersion.ReplaceAllString(p, ""))
			if _, shared := names[name]; shared {
				p = ""
			}
			names[name] = p
		}
	}
	return names
}

func (p *program) source(packageName, moreImports, body string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "package %s\n%s", packageName, moreImports)
	for _, name := range slices.Sorted(maps.Keys(p.imports)) {
		i := p.imports[name]
		fmt.Fprintf(&b, "import %s%s %q\n", i.position, i.alias, i.path)
	}
	return b.String() + body
}

// checked is a program with its types.
type checked struct {
	files *token.FileSet
	file  *ast.File
	text  string
	pkg   *types.Package
	info  *types.Info
	sound bool
}

func (p *program) check(importer types.Importer) checked {
	c := checked{files: token.NewFileSet(), text: p.source("main", "", p.body), info: &types.Info{
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Implicits: map[ast.Node]types.Object{},
	}}
	c.file, _ = parser.ParseFile(c.files, "cell.go", c.text, parser.SkipObjectResolution) // its parts have been parsed before
	config := types.Config{Importer: importer, Error: func(error) {}}
	var err error
	c.pkg, err = config.Check("main", c.files, []*ast.File{c.file}, c.info)
	c.sound = err == nil
	return c
}

// dropUnusedImports leaves out what this cell does not use, as goimports does for GoNB.
func (p *program) dropUnusedImports(importer types.Importer) {
	c := p.check(importer)
	used := map[string]bool{}
	for name, object := range c.info.Uses {
		if imported, ok := object.(*types.PkgName); ok && c.pkg.Scope().Lookup(name.Name) == nil {
			used[name.Name+" "+imported.Imported().Path()] = true
			used[" "+imported.Imported().Path()] = used[" "+imported.Imported().Path()] || name.Name == imported.Imported().Name()
		}
	}
	maps.DeleteFunc(p.imports, func(_ string, i importSpec) bool {
		return i.alias != "_" && i.alias != "." && !used[i.alias+" "+i.path]
	})
}
