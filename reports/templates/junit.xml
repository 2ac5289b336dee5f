<?xml version="1.0" encoding="UTF-8"?>
%# Each scenario is a test case. So that a CI page cannot show part of the work as all of it, cuts left
%# out add a skipped case, and a run that did not finish adds one in error.
%for SELECT total + counted_partial + stopped AS tests, CAST(failed AS INTEGER) AS failures,
            CAST(interrupted + stopped AS INTEGER) AS errors,
            (SELECT printf('%.3f', total(seconds)) FROM shown) AS time
     FROM (SELECT *, CAST(partial AS INTEGER) AS counted_partial FROM totals);
<testsuites name="brownout" tests="{{tests}}" failures="{{failures}}" errors="{{errors}}" time="{{time}}">
%end
%for SELECT base_name, count(*) + sum(status IN ('sampled', 'shard')) AS tests,
            sum(status = 'fail') AS failures, sum(status = 'incomplete') AS errors,
            sum(status IN ('sampled', 'shard')) AS skipped, printf('%.3f', total(shown.seconds)) AS time,
            substr(min(started_at), 1, 19) AS timestamp
     FROM shown JOIN runs ON id = run GROUP BY base_name ORDER BY min(scenario);
  <testsuite name="{{base_name}}" tests="{{tests}}" failures="{{failures}}" errors="{{errors}}" skipped="{{skipped}}" time="{{time}}" timestamp="{{timestamp}}">
  %for SELECT *, printf('%.3f', seconds) AS time, iif(violations, cut_sentence, '') AS broken
       FROM shown JOIN sentences USING (scenario) WHERE base_name = :base_name ORDER BY scenario;
    <testcase name="{{label}}" classname="{{base_name}}" file="{{path}}" time="{{time}}">
    %if :status = 'fail';
    %for SELECT trim(:broken || ' ' || coalesce(:misses, '')) AS summary,
                coalesce((SELECT kind FROM found WHERE scenario = :scenario), 'expectation') AS type;
      <failure type="{{type}}" message="{{summary}}">{{summary}}
    %end
    %for SELECT *, counted(cuts, 'cut') AS count FROM shown_causes WHERE scenario = :scenario
         ORDER BY cuts DESC, cause LIMIT 20;

{{kind}}, {{count}}: {{title}}
{{message|lines}}
{{replay}}
    %end
      </failure>
    %end
    %if :status = 'incomplete';
      <error type="incomplete" message="{{cut_sentence}}"/>
    %end
      <system-out>{{cut_sentence}} {{life_sentence}}</system-out>
    </testcase>
    %if :status IN ('sampled', 'shard');
    <testcase name="{{label}}: the other cuts" classname="{{base_name}}" time="0">
      <skipped message="{{cut_sentence}}"/>
    </testcase>
    %end
  %end
  </testsuite>
%end
%for SELECT * FROM unfinished;
  <testsuite name="run {{run}}" tests="1" failures="0" errors="1" skipped="0" time="0">
    <testcase name="run {{run}} finishes" classname="brownout" time="0">
      <error type="incomplete" message="{{warning}}"/>
    </testcase>
  </testsuite>
%end
</testsuites>
