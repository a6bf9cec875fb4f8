# shellcheck shell=bash
# Chooses the test projects that a run needs, so that it builds and installs nothing for the others.

# These start the app, and the first also servers and a browser.
app_projects='Service|EndToEnd'
# Each of these takes a minute or more.
slow_projects="$app_projects|Reconstruction|Motion"

# In the solution's order, which has the longest first so that none runs alone at the end.
all_test_projects() { grep -o 'tests\\[A-Za-z]*\.Tests' "${root:?}/Pipeline.sln" | cut -c7-; }

# may_match PROJECT FILTER: false only if no namespace, class or method of the project has a name that the filter asks for.
may_match() {
  local names term terms part parts filter=${2//FullyQualifiedName[~=]/}
  # A negation, or any property but the name, may select a test anywhere.
  [[ $filter != *[!A-Za-z0-9_.\|\&\(\)]* ]] || return 0
  IFS='|&()' read -ra terms <<<"$filter"
  names=$(grep -rhE --include='*.cs' '^namespace |public .*(class|void|Task) ' "$root/tests/$1")
  for term in "${terms[@]}"; do
    [[ -n $term ]] || continue
    IFS=. read -ra parts <<<"$term"
    for part in "${parts[@]}"; do
      [[ ${names,,} == *"${part,,}"* ]] || continue 2
    done
    return 0
  done
  return 1
}

# choose_test_projects QUICK FILTER
choose_test_projects() {
  local project
  for project in $(all_test_projects); do
    [[ $1 == true && $project =~ ^($slow_projects)\. ]] && continue
    if [[ -z $2 ]] || may_match "$project" "$2"; then
      echo "$project"
    fi
  done
}

# write_solution_filter FILE PROJECT...
write_solution_filter() {
  local project solution paths=''
  solution=$(realpath --relative-to "${1%/*}" "$root/Pipeline.sln")
  for project in "${@:2}"; do
    paths+="${paths:+, }\"tests\\\\$project\\\\$project.csproj\""
  done
  echo "{ \"solution\": { \"path\": \"$solution\", \"projects\": [$paths] } }" >"$1"
}
